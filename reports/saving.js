// Adds the buttons that save figures and tables. A viewer without scripts shows none.
(() => {
  const DPI = 300;
  const POINTS_PER_INCH = 72;
  // A PNG's pHYs chunk for 300 dpi. It goes after the 33 bytes of the header.
  const RESOLUTION = new Uint8Array([0, 0, 0, 9, 112, 72, 89, 115, 0, 0, 46, 35, 0, 0, 46, 35, 1, 120, 165, 63, 118]);

  const svgText = (part) => new XMLSerializer().serializeToString(part.querySelector("svg"));
  const svg = (part) => new Blob([svgText(part)], { type: "image/svg+xml" });
  // Excel takes a file for UTF-8 only if it starts with the byte order mark.
  const csv = (part) => new Blob(["\ufeff", part.dataset.csv], { type: "text/csv;charset=utf-8" });

  async function png(part) {
    const image = new Image();
    image.src = "data:image/svg+xml;charset=utf-8," + encodeURIComponent(svgText(part));
    await image.decode();
    const box = part.querySelector("svg").viewBox.baseVal;
    const canvas = document.createElement("canvas");
    canvas.width = Math.round((box.width * DPI) / POINTS_PER_INCH);
    canvas.height = Math.round((box.height * DPI) / POINTS_PER_INCH);
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    const drawn = await new Promise((done) => canvas.toBlob(done));
    return new Blob([drawn.slice(0, 33), RESOLUTION, drawn.slice(33)], { type: "image/png" });
  }

  function save(blob, name) {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(blob);
    link.download = name;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }

  // A notebook may hold several reports, each with this script.
  for (const bar of document.querySelectorAll(".autocorr-save:empty")) {
    const part = bar.parentElement;
    for (const [ending, make] of Object.entries("csv" in part.dataset ? { csv } : { svg, png })) {
      const button = bar.appendChild(document.createElement("button"));
      button.textContent = bar.dataset.label.replace("%s", ending.toUpperCase());
      button.onclick = async () => save(await make(part), `${bar.dataset.name}.${ending}`);
    }
  }
})();
