# Writes figures.json. From the repository's root: Rscript tests/reference/figures.R
# Needs the Debian packages r-cran-{sf,spdep,spatialreg,gstat,vegan,nlme,ade4,jsonlite}.
suppressMessages({library(sf); library(spdep); library(spatialreg); library(gstat); library(vegan); library(nlme)})
read <- function(name) st_read(file.path("examples/data", paste0(name, ".gpkg")), quiet = TRUE)
columbus <- read("columbus"); meuse <- read("meuse"); mite <- read("mite"); sids <- read("sids")
queen <- poly2nb(columbus); standardised <- nb2listw(queen); binary <- nb2listw(queen, style = "B")
xy <- st_coordinates(meuse); breaks <- c(0, 150 * (1:10) + 0.5)
links <- function(nb) unname(as.matrix(listw2sn(nb2listw(nb, zero.policy = TRUE))[, 1:2]) - 1)
out <- list(versions = lapply(c(spdep = "spdep", spatialreg = "spatialreg", gstat = "gstat", vegan = "vegan",
                                nlme = "nlme", ade4 = "ade4"), function(name) format(packageVersion(name))))

out$moran_normal <- unname(moran.test(columbus$CRIME, standardised, randomisation = FALSE)$estimate[3])
out$geary_normal <- unname(geary.test(columbus$CRIME, standardised, randomisation = FALSE)$estimate[3])
out$delaunay <- links(tri2nb(xy))
out$gabriel <- links(graph2nb(gabrielneigh(xy), sym = TRUE))
out$join_counts <- unname(joincount.multi(factor(meuse$ffreq), nb2listw(tri2nb(xy), style = "B"))[, 1:3])
steps <- sp.correlogram(queen, columbus$CRIME, order = 3, method = "I", style = "B")$res
out$steps <- list(moran = unname(steps[, 1]), variance = unname(steps[, 3]))
sf_use_s2(FALSE)
rates <- EBImoran.mc(sids$SID74, sids$BIR74, nb2listw(poly2nb(sids)), nsim = 1)
out$rate_lisa <- unname(localmoran(rates$z, nb2listw(poly2nb(sids)))[, 1])
out$local_geary <- as.numeric(localC(st_drop_geometry(columbus)[, c("CRIME", "INC", "HOVAL")], standardised))
components <- ade4::multispati(ade4::dudi.pca(st_drop_geometry(columbus)[, c("CRIME", "INC", "HOVAL")], scannf = FALSE, nf = 3),
                               standardised, scannf = FALSE, nfposi = 2)
out$multispati <- list(eigenvalues = components$eig, scores = components$li[, 1])

classical <- variogram(log_zinc ~ 1, meuse, boundaries = breaks)
out$robust_gamma <- variogram(log_zinc ~ 1, meuse, boundaries = breaks, cressie = TRUE)$gamma
out$detrended_gamma <- variogram(log_zinc ~ X + Y, cbind(meuse, xy), boundaries = breaks)$gamma
fit <- vgm(0.6, "Sph", 900, 0.05)
for (again in 1:10) fit <- fit.variogram(classical, fit, fit.method = 2)  # one call stops before the weights settle
out$cressie_fit <- c(fit$psill, fit$range[2])
model <- vgm(0.6, "Sph", 1200, 0.05, anis = c(40, 0.5))
targets <- st_as_sf(data.frame(x = c(179500, 180500, 181000), y = c(330500, 332000, 333000)), coords = 1:2, crs = st_crs(meuse))
kriged <- krige(log_zinc ~ 1, meuse, targets, model, debug.level = 0)
out$anisotropic_kriging <- list(prediction = kriged$var1.pred, variance = kriged$var1.var)
checked <- krige.cv(log_zinc ~ 1, meuse, vgm(0.6, "Sph", 900, 0.05), nmax = 16, verbose = FALSE, debug.level = 0)
out$local_kriging <- list(prediction = checked$var1.pred, variance = checked$var1.var)

table <- st_drop_geometry(mite); species <- table[, 1:35]; apart <- dist(st_coordinates(mite))
soil <- dist(scale(table[, c("WatrCont", "SubsDens")])); bray <- vegdist(species)
r <- function(test) unname(test$statistic)
out$mantel <- list(euclidean = r(mantel(dist(species), apart, permutations = 0)),
                   standardized = r(mantel(dist(scale(species)), apart, permutations = 0)),
                   jaccard = r(mantel(vegdist(species, "jaccard", binary = TRUE), apart, permutations = 0)),
                   spearman = r(mantel(round(bray, 11), round(apart, 9), "spearman", permutations = 0)),
                   soil = r(mantel(bray, soil, permutations = 0)),
                   partial = r(mantel.partial(bray, soil, apart, permutations = 0)))
similarity <- as.dist(cor(t(species)))
spline <- smooth.spline(c(apart), c(similarity - mean(similarity)), df = 6)
out$spline <- predict(spline, seq(0, max(apart), length.out = 300))$y

ols <- lm(CRIME ~ INC + HOVAL, columbus)
out$lagrange <- unname(sapply(lm.LMtests(ols, standardised, test = "all"), function(test) test$statistic))
lag <- lagsarlm(CRIME ~ INC + HOVAL, columbus, standardised)
out$lag <- c(lapply(unclass(impacts(lag, listw = standardised))[1:3], function(effect) unname(c(effect))), rho_error = unname(lag$rho.se))
nearest <- nb2listw(knn2nb(knearneigh(xy, 6)))
error <- errorsarlm(log_zinc ~ dist + ffreq, meuse, nearest)
out$nearest_sar <- list(estimates = unname(error$coefficients), rho = unname(error$lambda),
                        rho_error = unname(error$lambda.se), likelihood = c(error$LL))
summarise <- function(fit, estimates) list(estimates = unname(estimates), errors = unname(summary(fit)$tTable[, 2]),
                                           likelihood = c(logLik(fit)), aic = AIC(fit))
for (method in c("ML", "REML")) {
  blocks <- lme(log_zinc ~ dist + elev, cbind(st_drop_geometry(meuse)), ~ 1 | ffreq, method = method)
  out[[paste0("blocks_", method)]] <- summarise(blocks, fixef(blocks))
}
decay <- gls(log_zinc ~ sqrt_dist, data.frame(log_zinc = meuse$log_zinc, sqrt_dist = sqrt(meuse$dist), xy),
             corExp(c(200, 0.2), ~ X + Y, nugget = TRUE), method = "ML")
out$exponential_ml <- summarise(decay, coef(decay))
planes <- lapply(1:2, function(degree) lm(meuse$log_zinc ~ poly(xy, degree = degree)))
out$trend <- list(f = unname(summary(planes[[2]])$fstatistic[1]), added_f = do.call(anova, planes)$F[2],
                  adjusted = summary(planes[[2]])$adj.r.squared)
p <- c(0.01, 0.04, 0.04, 0.002, 0.5, 0.03, 0.2)
out$adjusted <- list(p = p, fdr = p.adjust(p, "BH"), holm = p.adjust(p, "holm"), bonferroni = p.adjust(p, "bonferroni"))
jsonlite::write_json(out, "tests/reference/figures.json", digits = 12, auto_unbox = TRUE)
