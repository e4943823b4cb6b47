# Writes structure.json. From the repository's root: Rscript tests/reference/structure.R
# Needs the Debian packages r-cran-{sf,spdep,vegan,jsonlite}.
suppressMessages({library(sf); library(spdep); library(vegan)})
read <- function(name) st_read(file.path("examples/data", paste0(name, ".gpkg")), quiet = TRUE)
out <- list(versions = lapply(c(spdep = "spdep", vegan = "vegan"), function(name) format(packageVersion(name))))
set.seed(1)

mite <- read("mite"); xy <- st_coordinates(mite); mite <- st_drop_geometry(mite)
apart <- as.matrix(dist(xy)); threshold <- max(spantree(dist(xy))$dist)
weights <- (1 - (apart / (4 * threshold))^2) * (apart <= threshold); diag(weights) <- 0
centre <- diag(70) - 1 / 70
decomposed <- eigen(centre %*% weights %*% centre, symmetric = TRUE)
mem <- as.data.frame(decomposed$vectors[, decomposed$values > 1e-8])
hellinger <- decostand(mite[, 1:35], "hellinger"); detrended <- resid(lm(as.matrix(hellinger) ~ xy))
full <- rda(detrended ~ ., mem)
chosen <- ordiR2step(rda(detrended ~ 1, mem), formula(full), permutations = 4999, trace = FALSE)
kept <- as.integer(sub("V", "", attr(terms(chosen), "term.labels")))
fractions <- function(...) varpart(...)$part$indfract$Adj.R.squared
p_of <- function(model) anova(model, permutations = 19999)$`Pr(>F)`[1]
habitat <- model.matrix(~ SubsDens + WatrCont + Substrate + Shrub + Topo, mite)[, -1]
weak <- hellinger[(1:70 * 31) %% 70 + 1, ]  # scrambled, for p-values that are not all tiny
density <- mite[, "SubsDens", drop = FALSE]
out$mem <- list(
  threshold = threshold, adjusted = RsquareAdj(full)$adj.r.squared, kept = kept,
  moran = unname(sapply(mem, function(v) moran(v, mat2listw(weights, style = "M"), 70, sum(weights))$I)),
  so_far = chosen$anova$R2.adj[seq_along(kept)], kept_p = chosen$anova$`Pr(>F)`[seq_along(kept)],
  axis = unname(rda(detrended, mem[, kept])$CCA$u[, 1]),
  habitat = fractions(hellinger, habitat, mem),
  detrended_habitat = fractions(detrended, resid(lm(habitat ~ xy)), mem[, kept]),
  weak = list(p_global = p_of(rda(weak, mem)), p_fine = p_of(rda(weak, mem[, 7:22], mem[, 1:6])),
              p_environment = p_of(rda(weak, density, mem)), p_space = p_of(rda(weak, mem, density))))

meuse <- read("meuse")
out$joins <- lapply(list(c(0, 200.5), c(200.5, 600.5)), function(band) {
  neighbors <- suppressWarnings(dnearneigh(st_coordinates(meuse), band[1], band[2]))
  links <- nb2listw(neighbors, style = "B", zero.policy = TRUE)
  unname(joincount.multi(factor(meuse$ffreq), links, zero.policy = TRUE, adjust.n = FALSE)[, c(1, 2, 4)])
})

# Sncf's definition: a smoothing spline of the pairs' correlations over time, and their mean.
wind <- read("wind"); pairs <- lower.tri(diag(12))
r <- cor(t(st_drop_geometry(wind)[, paste0("y", 1961:1978)]))[pairs]
km <- units::drop_units(st_distance(wind))[pairs] / 1000
out$synchrony <- list(mean = mean(r), curve = predict(smooth.spline(km, r, df = sqrt(12)), seq(0, max(km), length = 300))$y)
jsonlite::write_json(out, "tests/reference/structure.json", digits = 10, auto_unbox = TRUE)
