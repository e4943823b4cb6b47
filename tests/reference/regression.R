# Writes regression.json. From the repository's root: Rscript tests/reference/regression.R
# Needs the Debian packages r-cran-{sf,spdep,spatialreg,lmtest,glmmtmb,jsonlite}.
suppressMessages({library(sf); library(spdep); library(spatialreg); library(glmmTMB); sf_use_s2(FALSE)})
read <- function(path) {
  layer <- st_read(path, quiet = TRUE); xy <- st_coordinates(st_centroid(st_geometry(layer)))
  cbind(layer, site = factor(seq_len(nrow(layer))), all = factor(1), km = numFactor(xy / 1000), m = numFactor(xy))
}
columbus <- read("examples/data/columbus.gpkg"); meuse <- read("examples/data/meuse.gpkg")
mite <- read("examples/data/mite.gpkg"); sids <- read("tests/data/sids_centres.gpkg")
counties <- suppressMessages(poly2nb(st_read("examples/data/sids.gpkg", quiet = TRUE)))
out <- list(versions = lapply(c(spatialreg = "spatialreg", lmtest = "lmtest", glmmTMB = "glmmTMB"),
                              function(name) format(packageVersion(name))))
figures <- function(fit, table) list(estimates = unname(table[, 1]), errors = unname(table[, 2]),
                                     likelihood = as.numeric(logLik(fit)), aic = AIC(fit))

for (style in c("W", "B")) {
  weights <- nb2listw(poly2nb(columbus), style = style)
  fit <- lagsarlm(CRIME ~ INC + HOVAL, columbus, weights, Durbin = TRUE)
  # By the definition, as spatialreg's own impacts are for row-standardised weights.
  effects <- function(estimates, term) {
    w <- listw2mat(weights)
    each <- solve(diag(49) - estimates[["rho"]] * w, estimates[[term]] * diag(49) + estimates[[paste0("lag.", term)]] * w)
    c(mean(diag(each)), mean(rowSums(each)) - mean(diag(each)), mean(rowSums(each)))
  }
  delta <- function(term) {
    slopes <- sapply(seq_along(coef(fit)), function(at) {
      step <- 1e-6 * (seq_along(coef(fit)) == at)
      (effects(coef(fit) + step, term) - effects(coef(fit) - step, term)) / 2e-6
    })
    c(effects(coef(fit), term), sqrt(diag(slopes %*% vcov(fit) %*% t(slopes))))
  }
  out[[paste0("durbin_", style)]] <- c(figures(fit, summary(fit)$Coef), list(
    impacts = unname(sapply(c("INC", "HOVAL"), delta)), p_ratio = pchisq(2 * (drop(fit$LL) - logLik(lm(CRIME ~ INC + HOVAL, columbus))[1]),
                                                                        length(coef(fit)) - 3, lower.tail = FALSE)))
}
lag <- lagsarlm(CRIME ~ INC + HOVAL, columbus, nb2listw(poly2nb(columbus)))
out$lag_breusch_pagan <- unname(bptest.Sarlm(lag)$p.value)
curved <- lm(CRIME ~ INC + HOVAL + I((INC - 14.4)^2), columbus)
out$curved <- c(figures(curved, coef(summary(curved))), list(
  r_squared = summary(curved)$r.squared, breusch_pagan = unname(lmtest::bptest(curved)$p.value),
  inflation = unname(diag(solve(cor(model.matrix(curved)[, -1])))),
  condition = kappa(apply(model.matrix(curved), 2, function(x) x / sqrt(sum(x^2))), exact = TRUE)))

plain <- function(fit) c(figures(fit, coef(summary(fit))), list(
  interval = unname(exp(confint.default(fit))), pearson = unname(residuals(fit, "pearson"))))
tight <- glm.control(1e-12, 100)
poisson_glm <- glm(SID74 ~ nonwhite + offset(log(BIR74)), poisson, sids, control = tight)
out$poisson <- plain(poisson_glm)
root <- sqrt(fitted(poisson_glm))
moran <- lm.morantest(lm(residuals(poisson_glm, "pearson") ~ 0 + root + I(root * sids$nonwhite)), nb2listw(counties))
out$poisson$moran <- unname(moran$estimate)
out$trials <- plain(glm(cbind(SID74, BIR74 - SID74) ~ nonwhite, binomial, sids, control = tight))
out$presence <- plain(glm(ffreq == 1 ~ dist, binomial, meuse, control = tight))
out$separated <- plain(glm(TVEL ~ WatrCont + Shrub, poisson, mite[mite$Shrub != "None", ], control = tight))

mixed <- function(formula, family, data, theta, ...) {
  fit <- glmmTMB(formula, data, family, start = list(theta = theta, ...)); link <- predict(fit, se.fit = TRUE)
  c(figures(fit, coef(summary(fit))$cond), list(theta = exp(unname(getME(fit, "theta"))), link = link$fit, link_errors = link$se.fit))
}
out$exponential_nugget <- mixed(SID74 ~ nonwhite + offset(log(BIR74)) + exp(km + 0 | all) + (1 | site), poisson, sids, c(-1.5, 3, -2))
# From its default coefficients, glmmTMB steps to a singular Gaussian correlation and stops.
out$gaussian_trials <- mixed(cbind(SID74, BIR74 - SID74) ~ nonwhite + gau(km + 0 | all), binomial, sids, c(-1.5, 3), beta = c(-6.85, 1.9))
out$exponential_presence <- mixed(ffreq == 1 ~ dist + exp(km + 0 | all), binomial, meuse, c(1, 1))
out$exponential_mites <- mixed(LRUG ~ SubsDens + exp(m + 0 | all) + (1 | site), poisson, mite, c(0.5, 0.5, -0.5))
out$blocks <- mixed(LRUG ~ SubsDens + (1 | Shrub) + (1 | site), poisson, mite, c(0, 0))

# glmmTMB has no CAR field, so this is Laplace's approximation with dense matrices and a general optimiser.
for (style in c("W", "B")) {
  links <- nb2mat(counties, style = "B"); own <- if (style == "W") diag(rowSums(links)) else diag(100)
  limit <- if (style == "W") 1 else 1 / max(eigen(links)$values)
  cost <- function(point) {
    precision <- solve(exp(point[2]) * solve(own - limit * plogis(point[3]) * links) + exp(point[4]) * diag(100))
    fixed <- point[1] + log(sids$BIR74); u <- rep(0, 100)
    for (step in 1:12) {
      mu <- exp(fixed + u); curvature <- precision + diag(mu)
      u <- u + drop(solve(curvature, sids$SID74 - mu - precision %*% u))
    }
    drop(u %*% precision %*% u + determinant(curvature)$modulus - determinant(precision)$modulus) / 2 -
      sum(dpois(sids$SID74, mu, log = TRUE))
  }
  best <- nlminb(c(-6, -2, 2, -4), cost)
  out[[paste0("car_", style)]] <- list(estimate = best$par[1], rho = limit * plogis(best$par[3]), nugget = exp(best$par[4]),
                                       likelihood = -best$objective)
}
writeLines(jsonlite::toJSON(out, digits = I(9), auto_unbox = TRUE), "tests/reference/regression.json")
