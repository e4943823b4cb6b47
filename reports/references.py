"""Where each method was published."""

REFERENCES = {
    "anselin1995": (
        "Anselin, L. (1995). Local indicators of spatial association – LISA. Geographical Analysis 27, 93–115."
    ),
    "anselin1996": (
        "Anselin, L., Bera, A. K., Florax, R. and Yoon, M. J. (1996). Simple diagnostic tests for spatial dependence. "
        "Regional Science and Urban Economics 26, 77–104."
    ),
    "anselin2019": (
        "Anselin, L. (2019). A local indicator of multivariate spatial association: extending Geary's c. Geographical "
        "Analysis 51, 133–150."
    ),
    "anselinli": (
        "Anselin, L. and Li, X. (2019). Operational local join count statistics for cluster detection. Journal of "
        "Geographical Systems 21, 189–210."
    ),
    "assuncao": (
        "Assunção, R. M. and Reis, E. A. (1999). A new proposal to adjust Moran's I for population density. "
        "Statistics in Medicine 18, 2147–2162."
    ),
    "bellehumeur": (
        "Bellehumeur, C., Legendre, P. and Marcotte, D. (1997). Variance and spatial scales in a tropical rain forest: "
        "changing the size of sampling units. Plant Ecology 130, 89–98."
    ),
    "benjamini": (
        "Benjamini, Y. and Hochberg, Y. (1995). Controlling the false discovery rate. Journal of the Royal "
        "Statistical Society B 57, 289–300."
    ),
    "besag1991": "Besag, J. and Clifford, P. (1991). Sequential Monte Carlo p-values. Biometrika 78, 301–304.",
    "bjornstad": (
        "Bjørnstad, O. N. and Falck, W. (2001). Nonparametric spatial covariance functions: estimation and testing. "
        "Environmental and Ecological Statistics 8, 53–70."
    ),
    "blanchet": (
        "Blanchet, F. G., Legendre, P. and Borcard, D. (2008). Forward selection of explanatory variables. Ecology "
        "89, 2623–2632."
    ),
    "borcard": (
        "Borcard, D., Legendre, P. and Drapeau, P. (1992). Partialling out the spatial component of ecological "
        "variation. Ecology 73, 1045–1055."
    ),
    "cliff": "Cliff, A. D. and Ord, J. K. (1981). Spatial Processes: Models and Applications. Pion, London.",
    "clifford": (
        "Clifford, P., Richardson, S. and Hémon, D. (1989). Assessing the significance of the correlation between two "
        "spatial processes. Biometrics 45, 123–134."
    ),
    "cressie": "Cressie, N. (1991). Statistics for Spatial Data. Wiley, New York.",
    "dietrich": (
        "Dietrich, C. R. and Newsam, G. N. (1997). Fast and exact simulation of stationary Gaussian processes through "
        "circulant embedding of the covariance matrix. SIAM Journal on Scientific Computing 18, 1088–1107."
    ),
    "diggle": (
        "Diggle, P. J., Tawn, J. A. and Moyeed, R. A. (1998). Model-based geostatistics. Applied Statistics 47, "
        "299–350."
    ),
    "digglechetwynd": (
        "Diggle, P. J. and Chetwynd, A. G. (1991). Second-order analysis of spatial clustering for inhomogeneous "
        "populations. Biometrics 47, 1155–1163."
    ),
    "diggle1995": (
        "Diggle, P. J., Chetwynd, A. G., Häggkvist, R. and Morris, S. E. (1995). Second-order analysis of space-time "
        "clustering. Statistical Methods in Medical Research 4, 124–136."
    ),
    "dray": (
        "Dray, S., Saïd, S. and Débias, F. (2008). Spatial ordination of vegetation data using a generalization of "
        "Wartenberg's multivariate spatial correlation. Journal of Vegetation Science 19, 45–56."
    ),
    "dray2006": (
        "Dray, S., Legendre, P. and Peres-Neto, P. R. (2006). Spatial modelling: a comprehensive framework for "
        "principal coordinate analysis of neighbour matrices (PCNM). Ecological Modelling 196, 483–493."
    ),
    "dutilleul": (
        "Dutilleul, P. (1993). Modifying the t test for assessing the correlation between two spatial processes. "
        "Biometrics 49, 305–314."
    ),
    "freedman": (
        "Freedman, D. and Lane, D. (1983). A nonstochastic interpretation of reported significance levels. Journal of "
        "Business and Economic Statistics 1, 292–298."
    ),
    "geary": (
        "Geary, R. C. (1954). The contiguity ratio and statistical mapping. The Incorporated Statistician 5, 115–145."
    ),
    "getis": (
        "Getis, A. and Ord, J. K. (1992). The analysis of spatial association by use of distance statistics. "
        "Geographical Analysis 24, 189–206."
    ),
    "isaaks": (
        "Isaaks, E. H. and Srivastava, R. M. (1989). An Introduction to Applied Geostatistics. Oxford University "
        "Press, New York."
    ),
    "holm": (
        "Holm, S. (1979). A simple sequentially rejective multiple test procedure. Scandinavian Journal of Statistics "
        "6, 65–70."
    ),
    "hubert": (
        "Hubert, L. J., Golledge, R. G. and Costanzo, C. M. (1981). Generalized procedures for evaluating spatial "
        "autocorrelation. Geographical Analysis 13, 224–233."
    ),
    "jarque": (
        "Jarque, C. M. and Bera, A. K. (1980). Efficient tests for normality, homoscedasticity and serial "
        "independence of regression residuals. Economics Letters 6, 255–259."
    ),
    "keitt": (
        "Keitt, T. H., Bjørnstad, O. N., Dixon, P. M. and Citron-Pousty, S. (2002). Accounting for spatial pattern "
        "when modeling organism-environment interactions. Ecography 25, 616–625."
    ),
    "kendall": ("Kendall, M. G. (1975). Rank Correlation Methods, 4th edition. Griffin, London."),
    "koenig": (
        "Koenig, W. D. and Knops, J. M. H. (1998). Testing for spatial autocorrelation in ecological studies. "
        "Ecography 21, 423–429."
    ),
    "kulldorff1997": (
        "Kulldorff, M. (1997). A spatial scan statistic. Communications in Statistics: Theory and Methods 26, "
        "1481–1496."
    ),
    "kulldorff2001": (
        "Kulldorff, M. (2001). Prospective time periodic geographical disease surveillance using a scan statistic. "
        "Journal of the Royal Statistical Society A 164, 61–72."
    ),
    "kulldorff2005": (
        "Kulldorff, M., Heffernan, R., Hartman, J., Assunção, R. and Mostashari, F. (2005). A space-time permutation "
        "scan statistic for disease outbreak detection. PLoS Medicine 2, e59."
    ),
    "kunsch": (
        "Künsch, H. R. (1989). The jackknife and the bootstrap for general stationary observations. Annals of "
        "Statistics 17, 1217–1241."
    ),
    "koenker": (
        "Koenker, R. (1981). A note on studentizing a test for heteroscedasticity. Journal of Econometrics 17, 107–112."
    ),
    "kristensen": (
        "Kristensen, K., Nielsen, A., Berg, C. W., Skaug, H. and Bell, B. M. (2016). TMB: automatic differentiation "
        "and Laplace approximation. Journal of Statistical Software 70(5), 1–21."
    ),
    "legendre": "Legendre, P. and Legendre, L. (1998). Numerical Ecology, 2nd English edition. Elsevier, Amsterdam.",
    "lesage": ("LeSage, J. and Pace, R. K. (2009). Introduction to Spatial Econometrics. CRC Press, Boca Raton."),
    "liebhold": (
        "Liebhold, A. M. and Sharov, A. A. (1998). Testing for correlation in the presence of spatial autocorrelation "
        "in insect count data. In Population and Community Ecology for Insect Management and Conservation. Balkema, "
        "Rotterdam."
    ),
    "linnenbrink": (
        "Linnenbrink, J., Milà, C., Ludwig, M. and Meyer, H. (2024). kNNDM CV: k-fold nearest-neighbour distance "
        "matching cross-validation for map accuracy estimation. Geoscientific Model Development 17, 5897–5912."
    ),
    "mann": ("Mann, H. B. (1945). Nonparametric tests against trend. Econometrica 13, 245–259."),
    "mantel": (
        "Mantel, N. (1967). The detection of disease clustering and a generalized regression approach. Cancer "
        "Research 27, 209–220."
    ),
    "marcotte": "Marcotte, D. (1996). Fast variogram computation with FFT. Computers & Geosciences 22, 1175–1186.",
    "mcbratney": (
        "McBratney, A. B., Webster, R. and Burgess, T. M. (1981). The design of optimal sampling schemes for local "
        "estimation and mapping of regionalized variables, I. Computers & Geosciences 7, 331–334."
    ),
    "mccullagh": (
        "McCullagh, P. and Nelder, J. A. (1989). Generalized Linear Models, 2nd edition. Chapman and Hall, London."
    ),
    "moran": "Moran, P. A. P. (1950). Notes on continuous stochastic phenomena. Biometrika 37, 17–23.",
    "myllymaki": (
        "Myllymäki, M., Mrkvička, T., Grabarnik, P., Seijo, H. and Hahn, U. (2017). Global envelope tests for spatial"
        " processes. Journal of the Royal Statistical Society B 79, 381–404."
    ),
    "oden1984": (
        "Oden, N. L. (1984). Assessing the significance of a spatial correlogram. Geographical Analysis 16, 1–16."
    ),
    "oden1986": (
        "Oden, N. L. and Sokal, R. R. (1986). Directional autocorrelation: an extension of spatial correlograms to "
        "two dimensions. Systematic Zoology 35, 608–617."
    ),
    "oden1995": "Oden, N. (1995). Adjusting Moran's I for population density. Statistics in Medicine 14, 17–26.",
    "ohser": (
        "Ohser, J. (1983). On estimators for the reduced second moment measure of point processes. Mathematische "
        "Operationsforschung und Statistik, Series Statistics 14, 63–71."
    ),
    "okabeyamada": (
        "Okabe, A. and Yamada, I. (2001). The K-function method on a network and its computational implementation. "
        "Geographical Analysis 33, 271–290."
    ),
    "ord": (
        "Ord, J. K. and Getis, A. (1995). Local spatial autocorrelation statistics: distributional issues and an "
        "application. Geographical Analysis 27, 286–306."
    ),
    "peresneto": (
        "Peres-Neto, P. R., Legendre, P., Dray, S. and Borcard, D. (2006). Variation partitioning of species data "
        "matrices: estimation and comparison of fractions. Ecology 87, 2614–2625."
    ),
    "potthoff": (
        "Potthoff, R. F. and Whittinghill, M. (1966). Testing for homogeneity: II. The Poisson distribution. "
        "Biometrika 53, 183–190."
    ),
    "rasmussen": (
        "Rasmussen, C. E. and Williams, C. K. I. (2006). Gaussian Processes for Machine Learning. MIT Press, Cambridge."
    ),
    "renshaw": (
        "Renshaw, E. and Ford, E. D. (1984). The description of spatial pattern using two-dimensional spectral "
        "analysis. Vegetatio 56, 75–85."
    ),
    "ripley": (
        "Ripley, B. D. (1977). Modelling spatial patterns. Journal of the Royal Statistical Society B 39, 172–212."
    ),
    "roberts": (
        "Roberts, D. R. et al. (2017). Cross-validation strategies for data with temporal, spatial, hierarchical, or "
        "phylogenetic structure. Ecography 40, 913–929."
    ),
    "rousset": (
        "Rousset, F. (1997). Genetic differentiation and estimation of gene flow from F-statistics under isolation by "
        "distance. Genetics 145, 1219–1228."
    ),
    "smouse": (
        "Smouse, P. E., Long, J. C. and Sokal, R. R. (1986). Multiple regression and correlation extensions of the "
        "Mantel test of matrix correspondence. Systematic Zoology 35, 627–632."
    ),
    "wagner": (
        "Wagner, H. H. and Dray, S. (2015). Generating spatially constrained null models for irregularly spaced data "
        "using Moran spectral randomization methods. Methods in Ecology and Evolution 6, 1169–1178."
    ),
    "waldhoer": (
        "Waldhör, T. (1996). The spatial autocorrelation coefficient Moran's I under heteroscedasticity. Statistics "
        "in Medicine 15, 887–892."
    ),
    "waller": "Waller, L. A. and Gotway, C. A. (2004). Applied Spatial Statistics for Public Health Data. Wiley.",
    "walter": (
        "Walter, S. D. (1992). The analysis of regional patterns in health data: I. Distributional considerations. "
        "American Journal of Epidemiology 136, 730–741."
    ),
    "wartenberg": (
        "Wartenberg, D. (1985). Multivariate spatial correlation: a method for exploratory geographical analysis. "
        "Geographical Analysis 17, 263–283."
    ),
}
