# Writes kriging.json. From the repository's root: Rscript tests/reference/kriging.R
# Needs the Debian packages r-cran-{sf,stars,gstat,jsonlite}.
suppressMessages({library(sf); library(stars); library(gstat)})
meuse <- st_read("examples/data/meuse.gpkg", quiet = TRUE)
river <- read_stars("examples/data/meuse_dist.tif")
axes <- st_dimensions(river)
with_river <- function(table) {
  cells <- cbind((table$X - axes$x$offset) / axes$x$delta, (table$Y - axes$y$offset) / axes$y$delta)
  cbind(table, river = river[[1]][floor(cells) + 1])
}
sites <- with_river(data.frame(st_coordinates(meuse), log_zinc = meuse$log_zinc))
cells <- with_river(expand.grid(X = 179310 + 40 * 0:5, Y = 330590 - 40 * 0:5))
model <- vgm(0.2, "Exp", 300, 0.06)
both <- function(found) list(prediction = found$var1.pred, variance = found$var1.var)
drift <- function(nmax) list(
  cells = both(krige(log_zinc ~ river, ~ X + Y, sites, cells, model, nmax = nmax, debug.level = 0)),
  left_out = both(krige.cv(log_zinc ~ river, ~ X + Y, sites, model, nmax = nmax, verbose = FALSE))
)
out <- list(
  gstat = format(packageVersion("gstat")),
  river = sites$river,
  drift = list(`0` = drift(Inf), `16` = drift(16)),
  residual_variogram = variogram(log_zinc ~ river, ~ X + Y, sites, boundaries = c(0, 150 * (1:10) + 0.5))$gamma
)
jsonlite::write_json(out, "tests/reference/kriging.json", digits = 9, auto_unbox = TRUE)
