# Writes patterns.json: spatstat's K for the tests of Ripley's K. Run it from the repository's root.
suppressMessages(library(spatstat))
out <- list()

# The exact translation correction, in a window with a hole and two parts.
window <- owin(poly = list(
  list(x = c(0, 100, 90, 40, 0), y = c(0, 10, 80, 60, 90)),
  list(x = c(30, 30, 60), y = c(20, 45, 25)),
  list(x = c(110, 140, 120), y = c(20, 30, 70))
))
set.seed(1)
events <- runifpoint(60, window)
weights <- edge.Trans(events, exact = TRUE)
distances <- pairdist(events)
k <- sapply(1:5 * 8, function(r) sum(weights[distances > 0 & distances <= r])) * area(window) / (60 * 59)
out$holed <- list(x = events$x, y = events$y, k = k)

out$swedishpines <- list(
  x = swedishpines$x, y = swedishpines$y,
  k = Kest(swedishpines, r = 0:500 * 0.0451, correction = "translate")$trans[1 + 1:5 * 100]
)

# Okabe and Yamada's K along a network.
lines <- as.data.frame(as.psp(simplenet))
events <- runiflpp(40, simplenet)
out$network <- list(
  lines = unname(as.matrix(lines)), x = coords(events)$x, y = coords(events)$y,
  k = linearK(events, r = 0:500 * 0.001, correction = "none")$est[1 + 1:5 * 100]
)
jsonlite::write_json(out, "tests/reference/patterns.json", digits = 10, auto_unbox = TRUE)
