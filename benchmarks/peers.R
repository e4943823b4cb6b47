# The R peers' side of each job. gstat and spatialreg's sparse method have no setting for a second core.
arguments <- commandArgs(TRUE)
options(mc.cores = 2)
report <- function(work, answer, timed = TRUE) {
  seconds <- system.time(result <- work)[["elapsed"]]
  said <- list(answer = I(unname(answer(result))))
  if (timed) said$seconds <- seconds
  cat(jsonlite::toJSON(said, digits = 12, auto_unbox = TRUE))
}
sites <- function(n) read.csv(sprintf("points_%d.csv", n))
directions <- if (length(arguments) > 1) as.numeric(arguments[-1]) else 0

jobs <- list(
  variogram = function() {
    library(gstat); table <- sites(20000); sp::coordinates(table) <- ~ x + y
    report(variogram(v ~ 1, table, cutoff = 47000, width = 47000 / 15, alpha = directions), function(r) r$gamma)
  },
  whole_variogram = function() {
    library(gstat); layer <- sf::st_read("points_20000.gpkg", quiet = TRUE)
    report(variogram(v ~ 1, layer, cutoff = 47000, width = 47000 / 15, alpha = directions), function(r) r$gamma, FALSE)
  },
  kriging = function() {
    library(gstat); table <- sites(20000); sp::coordinates(table) <- ~ x + y
    cells <- expand.grid(x = 400100 + 200 * 0:499, y = 5099900 - 200 * 0:499); sp::coordinates(cells) <- ~ x + y
    report(krige(v ~ 1, table, cells, vgm(1, "Exp", 2000, 1.2), nmax = 32, debug.level = 0),
           function(r) c(r$var1.pred, sqrt(r$var1.var)))
  },
  raster_variogram = function() {
    library(gstat); cells <- read.table("raster_400.xyz", col.names = c("x", "y", "v"))
    cells <- cells[cells$v != -9999, ]; sp::coordinates(cells) <- ~ x + y
    sp::gridded(cells) <- TRUE  # gstat has a faster path for grids
    report(variogram(v ~ 1, cells, cutoff = 4.7001 * 400, width = 4.7001 * 400 / 15), function(r) r$gamma)
  },
  mantel_correlogram = function() {
    table <- sites(1000); unlike <- dist(table[, 3:4]); apart <- dist(table[, 1:2]); loadNamespace("vegan")
    report(vegan::mantel.correlog(unlike, apart, break.pts = 6000 * 0:20, cutoff = FALSE, nperm = 999),
           function(r) r$mantel.res[, "Mantel.cor"])
  },
  poisson_field = function() {
    library(glmmTMB); table <- read.csv("counts.csv"); table$at <- numFactor(table$x, table$y); table$all <- factor(1)
    report(glmmTMB(v ~ u + exp(at + 0 | all), table, poisson), function(r) c(logLik(r), coef(summary(r))$cond[, 1:2]))
  },
  sar = function() {
    table <- sites(25000); links <- read.csv("links.csv", header = FALSE); loadNamespace("spatialreg")
    neighbors <- structure(unname(split(links[[2]], links[[1]])), class = "nb", region.id = as.character(1:25000))
    weights <- spdep::nb2listw(neighbors)
    report(spatialreg::errorsarlm(v ~ u, table, weights, method = "Matrix"),
           function(r) c(r$lambda, r$coefficients, r$rest.se))
  }
)
suppressMessages(jobs[[arguments[1]]]())
