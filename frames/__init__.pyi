# Written by scripts/make_reference.py from the tools' descriptions, for editors. Do not edit.

from collections.abc import Callable, Sequence
from os import PathLike
from typing import Literal

from geopandas import GeoDataFrame
from libpysal.graph import Graph
from libpysal.weights import W
from pandas import DataFrame
from pyproj import CRS
from scipy.sparse import spmatrix
from xarray import DataArray

from ..algorithms.errors import AnalysisError as AnalysisError
from .results import AnalysisWarning as AnalysisWarning
from .results import Result as Result

def bivariatelisa(
    layer: GeoDataFrame | DataFrame,
    field: str,
    field2: str,
    *,
    name_field: str | None = None,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'nearest', 'band', 'delaunay', 'gabriel', 'file'] | int | Graph | W | spmatrix = 'automatic',
    k: int = 8,
    distance: float | None = None,
    order: int = 1,
    tolerance: float | None = None,
    weights_file: str | PathLike | None = None,
    id_field: str | None = None,
    file_values: Literal['automatic', 'weights', 'ignored'] | int = 'automatic',
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = True,
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    rule: Literal['own', 'geoda', 'arcgis'] | int = 'own',
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm'] | int = 'fdr',
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    clusters: bool = False,
    progress: bool | Callable[[float], None] = True,
) -> GeoDataFrame:
    """Maps where one field is high or low while a second field is high or low at the neighbors.

    High-Low is a high first field amid a low second one. The test asks only whether the second field is unusual
    around the site; it does not show that the two are related.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        First field. The values to analyse. Numbers stored as text are accepted.
    field2
        Second field. The field that is taken at the neighbors.
    name_field
        Names of the places. The finding names the clearest sites by this field. If not set, a field with a usual
        name is taken.
    neighbors
        Neighbors. Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give
        a file, a distance, or another number of nearest than 8. 'automatic': Automatic; 'queen': Queen: share a
        border or a corner; 'rook': Rook: share a border; 'bishop': Bishop: share only a corner; 'nearest': Nearest
        neighbors; 'band': Within a distance band; 'delaunay': Delaunay triangulation; 'gabriel': Gabriel graph;
        'file': From a weights file. Or a libpysal graph or weights object, or a scipy sparse matrix in the layer's
        row order.
    k
        Number of nearest neighbors. Used for nearest neighbors. All that tie with the last are kept.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    tolerance
        Border tolerance (in the distance units). Borders this close count as shared. If not set: 1 cm, or less for
        tiny polygons.
    weights_file
        Weights file. A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS.
    id_field
        Id field. The field that names the features in a distance matrix or a weights file. In a file, row numbers
        may do.
    file_values
        The values in the weights file are. GeoDa's GWT files hold distances, which must not be used as weights.
        'automatic': Weights, unless they are the distances; 'weights': Weights; 'ignored': Ignored.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    rule
        Test as another program does. GeoDa takes the smaller tail of 999 permutations, and ArcGIS the smaller tail
        of 499. Neither corrects for multiple tests, so both mark sites by chance. Choosing one fills in the
        settings below that you leave open. 'own': No (recommended); 'geoda': As GeoDa; 'arcgis': As ArcGIS.
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni).
    permutations
        Permutations. Best left empty: the p-values are then exact, or with unequal weights and for local Geary come
        from as many draws as the correction needs. A number gives every site that many. 0 uses the normal
        approximation, which marks false spots in counts and skewed values. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    clusters
        True returns these in place of the sites. Significant sites of one class that touch, dissolved and labelled,
        the strongest first. With cluster, class, sites, area, mean, names and padj (the smallest), and for counts
        with a baseline observed, expected and ratio.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    GeoDataFrame
        A copy of the layer with more columns. Its attrs hold the summary, warnings and values.
        output: The input's features, styled, with lisa_i, lisa_z, lisa_p, lisa_padj, lisa_class, and the
        scatterplot's axes lisa_std and lisa_lag. The column cluster numbers the clusters.
        clusters: Significant sites of one class that touch, dissolved and labelled, the strongest first. With
        cluster, class, sites, area, mean, names and padj (the smallest), and for counts with a baseline observed,
        expected and ratio.
        significant: Significant sites after correction.
        n: Sites used.
        links: Directed links.
        islands: Sites with no neighbors.
    """

def bivariatemoran(
    layer: GeoDataFrame | DataFrame,
    field: str,
    field2: str,
    *,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'nearest', 'band', 'delaunay', 'gabriel', 'file'] | int | Graph | W | spmatrix = 'automatic',
    k: int = 8,
    distance: float | None = None,
    order: int = 1,
    tolerance: float | None = None,
    weights_file: str | PathLike | None = None,
    id_field: str | None = None,
    file_values: Literal['automatic', 'weights', 'ignored'] | int = 'automatic',
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = True,
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    permutations: int = 999,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Tests whether one field is related to a second field at the neighbors.

    Two patchy fields often give a large value though unrelated, so the finding rests on a test that allows for each
    one's own autocorrelation. To test their correlation at the same sites, use the correlation test.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        First field. The values to analyse. Numbers stored as text are accepted.
    field2
        Second field. The field that is taken at the neighbors.
    neighbors
        Neighbors. Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give
        a file, a distance, or another number of nearest than 8. 'automatic': Automatic; 'queen': Queen: share a
        border or a corner; 'rook': Rook: share a border; 'bishop': Bishop: share only a corner; 'nearest': Nearest
        neighbors; 'band': Within a distance band; 'delaunay': Delaunay triangulation; 'gabriel': Gabriel graph;
        'file': From a weights file. Or a libpysal graph or weights object, or a scipy sparse matrix in the layer's
        row order.
    k
        Number of nearest neighbors. Used for nearest neighbors. All that tie with the last are kept.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    tolerance
        Border tolerance (in the distance units). Borders this close count as shared. If not set: 1 cm, or less for
        tiny polygons.
    weights_file
        Weights file. A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS.
    id_field
        Id field. The field that names the features in a distance matrix or a weights file. In a file, row numbers
        may do.
    file_values
        The values in the weights file are. GeoDa's GWT files hold distances, which must not be used as weights.
        'automatic': Weights, unless they are the distances; 'weights': Weights; 'ignored': Ignored.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    permutations
        Permutations. More give finer p-values. 0 uses the normal approximation.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        statistic: Statistic.
        expected: Expected value.
        variance: Variance under randomisation.
        z_score: z-score.
        p_value: p-value, normal approximation.
        p_permutation: p-value by permutation.
        n: Sites used.
        links: Directed links.
        islands: Sites with no neighbors.
        p_independent: p-value that the two are unrelated, given each one's own autocorrelation.
    """

def categorycorrelogram(
    layer: GeoDataFrame | DataFrame,
    field: str,
    *,
    max_distance: float | None = None,
    classes: int | None = None,
    breaks: float | Sequence[float] | None = None,
    binning: Literal['equal_width', 'equal_count'] | int = 'equal_width',
    directions: float | Sequence[float] | None = None,
    angle_tolerance: float = 22.5,
    bandwidth: float | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    id_field: str | None = None,
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm', 'progressive'] | int = 'progressive',
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Shows up to what distance sites tend to share a category, by counting joins in each distance class.

    It gives one curve for all the categories together, and one for each.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        Field. Two or more categories, as codes or, in a layer, as text.
    max_distance
        Largest distance (in the distance units). Pairs farther apart are left out. If not set: the largest distance
        between sites, or less if the classes are not set either and the pattern is fine.
    classes
        Number of distance classes. If not set, Sturges' rule on the number of pairs decides.
    breaks
        Class limits. Such as 0, 100, 250.5. They override the number of classes and the largest distance.
    binning
        Class widths. Classes with equal numbers of pairs have equal power. 'equal_width': Equal width;
        'equal_count': Equal number of pairs.
    directions
        Directions (degrees from north). Clockwise, such as 0, 45, 90, 135. Leave empty for all directions together.
    angle_tolerance
        Angle tolerance (degrees). A pair belongs to a direction if it lies within this angle to either side.
    bandwidth
        Bandwidth (in the distance units). If set, a pair must also lie within this distance of the direction's
        line.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    id_field
        Id field. The layer's field that holds the distance matrix's ids.
    permutations
        Permutations. If not set: 999 or as many as the correction needs, or the normal approximation where those
        would take many minutes. 0 always uses it. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni);
        'progressive': Progressive Bonferroni.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: dist_from, dist_to, distance, pairs, direction, same, expected, excess, z, p, padj.
        joins: For each class and each two categories: join, observed, expected, z; and within a category, p, padj.
        p_global: p-value of the whole correlogram.
        reach: Distance up to which sites are significantly alike.
    """

def rastercategorycorrelogram(
    raster: str | PathLike | DataArray,
    band: int = 1,
    *,
    max_distance: float | None = None,
    classes: int | None = None,
    breaks: float | Sequence[float] | None = None,
    binning: Literal['equal_width', 'equal_count'] | int = 'equal_width',
    directions: float | Sequence[float] | None = None,
    angle_tolerance: float = 22.5,
    bandwidth: float | None = None,
    sample_size: int = 2000,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    mask: GeoDataFrame | None = None,
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm', 'progressive'] | int = 'progressive',
    missing_values: float | Sequence[float] | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Shows up to what distance sites tend to share a category, by counting joins in each distance class.

    It gives one curve for all the categories together, and one for each.

    The sites are the centres of the cells that have data, at full resolution.

    Parameters
    ----------
    raster
        Raster. Cells that are NoData, NaN or masked are left out. Band scale and offset are applied.
    band
        Band. Two or more categories, as codes or, in a layer, as text.
    max_distance
        Largest distance (in the distance units). Pairs farther apart are left out. If not set: the largest distance
        between sites, or less if the classes are not set either and the pattern is fine.
    classes
        Number of distance classes. If not set, Sturges' rule on the number of pairs decides.
    breaks
        Class limits. Such as 0, 100, 250.5. They override the number of classes and the largest distance.
    binning
        Class widths. Classes with equal numbers of pairs have equal power. 'equal_width': Equal width;
        'equal_count': Equal number of pairs.
    directions
        Directions (degrees from north). Clockwise, such as 0, 45, 90, 135. Leave empty for all directions together.
    angle_tolerance
        Angle tolerance (degrees). A pair belongs to a direction if it lies within this angle to either side.
    bandwidth
        Bandwidth (in the distance units). If set, a pair must also lie within this distance of the direction's
        line.
    sample_size
        Most cells to use. Every pair of cells is compared, so a raster with more valid cells than this is sampled
        at random.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    mask
        Mask polygons. Only cells whose centres lie in these polygons are used.
    permutations
        Permutations. If not set: 999 or as many as the correction needs, or the normal approximation where those
        would take many minutes. 0 always uses it. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni);
        'progressive': Progressive Bonferroni.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: dist_from, dist_to, distance, pairs, direction, same, expected, excess, z, p, padj.
        joins: For each class and each two categories: join, observed, expected, z; and within a category, p, padj.
        p_global: p-value of the whole correlogram.
        reach: Distance up to which sites are significantly alike.
    """

def correlationtest(
    layer: GeoDataFrame | DataFrame,
    field: str,
    field2: str,
    simulations: int = 999,
    anisotropic: bool = False,
    *,
    method: Literal['dutilleul', 'clifford', 'simulation'] | int = 'dutilleul',
    max_distance: float | None = None,
    classes: int | None = None,
    breaks: float | Sequence[float] | None = None,
    binning: Literal['equal_width', 'equal_count'] | int = 'equal_width',
    model: Literal['best_fit', 'spherical', 'exponential', 'gaussian', 'hole_effect', 'linear', 'linear_with_sill', 'nugget', 'matern'] | int = 'exponential',
    nugget: float | None = None,
    partial_sill: float | None = None,
    range: float | None = None,
    anisotropy_ratio: float = 1.0,
    anisotropy_axis: float = 0.0,
    model2: Literal['best_fit', 'spherical', 'exponential', 'gaussian', 'hole_effect', 'linear', 'linear_with_sill', 'nugget', 'matern'] | int = 'best_fit',
    nugget2: float | None = None,
    partial_sill2: float | None = None,
    range2: float | None = None,
    anisotropy_ratio2: float = 1.0,
    anisotropy_axis2: float = 0.0,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Tests whether two variables are correlated, allowing for their autocorrelation.

    Two patchy maps often correlate by chance, so the usual p-value is too small. The report shows it beside the
    corrected one.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        First field. The values to analyse. Numbers stored as text are accepted.
    field2
        Second field. The field to correlate with the first.
    simulations
        Simulations. For simulation: the number of pairs of fields.
    anisotropic
        Fit anisotropy. For simulation: lets each variable's range differ by direction.
    method
        Method. Dutilleul's suits most studies. Simulation takes a variogram for each variable, fitted or your own,
        as Liebhold and Sharov do. 'dutilleul': Dutilleul's effective sample size; 'clifford': Clifford et al.'s
        effective sample size; 'simulation': Simulation from fitted variograms.
    max_distance
        Largest distance (in the distance units). Pairs farther apart are left out. If not set: the largest distance
        between sites, or half of it for simulation, or less if the classes are not set either and the pattern is
        fine.
    classes
        Number of distance classes. If not set, Sturges' rule on the number of pairs decides.
    breaks
        Class limits. Such as 0, 100, 250.5. They override the number of classes and the largest distance.
    binning
        Class widths. Classes with equal numbers of pairs have equal power. 'equal_width': Equal width;
        'equal_count': Equal number of pairs.
    model
        Variogram model. For simulation: the model of each variable. 'best_fit': Best fit; 'spherical': Spherical;
        'exponential': Exponential; 'gaussian': Gaussian; 'hole_effect': Hole effect; 'linear': Linear;
        'linear_with_sill': Linear with sill; 'nugget': Nugget; 'matern': Matérn.
    nugget
        First variogram: Nugget. The semivariance between two sites next to each other. If not set, it is fitted, in
        the variable's units. With the nugget, partial sill and range all given, the first two may be shares of 1.
        −1 is the same as not set.
    partial_sill
        First variogram: Partial sill. The rise from the nugget to the sill. If not set, it is fitted, in the
        variable's units. With the nugget, partial sill and range all given, the first two may be shares of 1. −1 is
        the same as not set.
    range
        First variogram: Range (in the distance units). The practical range, along the anisotropy axis. If not set,
        it is fitted, in the variable's units. With the nugget, partial sill and range all given, the first two may
        be shares of 1. −1 is the same as not set.
    anisotropy_ratio
        First variogram: Anisotropy ratio. The range along the axis over the range across it. 1 is the same in all
        directions.
    anisotropy_axis
        First variogram: Anisotropy axis (degrees from north). The direction of the longest range, clockwise.
    model2
        Second variogram: Model. For simulation: the second variable's model. 'best_fit': The same as the first;
        'spherical': Spherical; 'exponential': Exponential; 'gaussian': Gaussian; 'hole_effect': Hole effect;
        'linear': Linear; 'linear_with_sill': Linear with sill; 'nugget': Nugget; 'matern': Matérn.
    nugget2
        Second variogram: Nugget. The semivariance between two sites next to each other. If not set, it is fitted,
        in the variable's units. With the nugget, partial sill and range all given, the first two may be shares of
        1. −1 is the same as not set.
    partial_sill2
        Second variogram: Partial sill. The rise from the nugget to the sill. If not set, it is fitted, in the
        variable's units. With the nugget, partial sill and range all given, the first two may be shares of 1. −1 is
        the same as not set.
    range2
        Second variogram: Range (in the distance units). The practical range, along the anisotropy axis. If not set,
        it is fitted, in the variable's units. With the nugget, partial sill and range all given, the first two may
        be shares of 1. −1 is the same as not set.
    anisotropy_ratio2
        Second variogram: Anisotropy ratio. The range along the axis over the range across it. 1 is the same in all
        directions.
    anisotropy_axis2
        Second variogram: Anisotropy axis (degrees from north). The direction of the longest range, clockwise.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        r: Pearson's r.
        effective_n: Effective sample size.
        p_value: Corrected p-value.
        p_naive: Naive p-value.
        n: Sites used.
    """

def rastercorrelationtest(
    raster: str | PathLike | DataArray,
    band: int = 1,
    *,
    input2: str | PathLike | DataArray | None = None,
    band2: int | None = None,
    method: Literal['dutilleul', 'clifford', 'simulation'] | int = 'dutilleul',
    max_distance: float | None = None,
    classes: int | None = None,
    breaks: float | Sequence[float] | None = None,
    binning: Literal['equal_width', 'equal_count'] | int = 'equal_width',
    model: Literal['best_fit', 'spherical', 'exponential', 'gaussian', 'hole_effect', 'linear', 'linear_with_sill', 'nugget', 'matern'] | int = 'exponential',
    anisotropic: bool = False,
    simulations: int = 999,
    nugget: float | None = None,
    partial_sill: float | None = None,
    range: float | None = None,
    anisotropy_ratio: float = 1.0,
    anisotropy_axis: float = 0.0,
    model2: Literal['best_fit', 'spherical', 'exponential', 'gaussian', 'hole_effect', 'linear', 'linear_with_sill', 'nugget', 'matern'] | int = 'best_fit',
    nugget2: float | None = None,
    partial_sill2: float | None = None,
    range2: float | None = None,
    anisotropy_ratio2: float = 1.0,
    anisotropy_axis2: float = 0.0,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    mask: GeoDataFrame | None = None,
    missing_values: float | Sequence[float] | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Tests whether two variables are correlated, allowing for their autocorrelation.

    Two patchy maps often correlate by chance, so the usual p-value is too small. The report shows it beside the
    corrected one.

    The sites are the centres of the cells that have data, at full resolution.

    Parameters
    ----------
    raster
        Raster. Cells that are NoData, NaN or masked are left out. Band scale and offset are applied.
    band
        Band. The band to analyse.
    input2
        Second raster. On the same grid. If not set, the second band comes from the first raster.
    band2
        Second band. If not set: band 1 of the second raster, or else band 2 of the first.
    method
        Method. Dutilleul's suits most studies. Simulation takes a variogram for each variable, fitted or your own,
        as Liebhold and Sharov do. 'dutilleul': Dutilleul's effective sample size; 'clifford': Clifford et al.'s
        effective sample size; 'simulation': Simulation from fitted variograms.
    max_distance
        Largest distance (in the distance units). Pairs farther apart are left out. If not set: the largest distance
        between sites, or half of it for simulation, or less if the classes are not set either and the pattern is
        fine.
    classes
        Number of distance classes. If not set, Sturges' rule on the number of pairs decides.
    breaks
        Class limits. Such as 0, 100, 250.5. They override the number of classes and the largest distance.
    binning
        Class widths. Classes with equal numbers of pairs have equal power. 'equal_width': Equal width;
        'equal_count': Equal number of pairs.
    model
        Variogram model. For simulation: the model of each variable. 'best_fit': Best fit; 'spherical': Spherical;
        'exponential': Exponential; 'gaussian': Gaussian; 'hole_effect': Hole effect; 'linear': Linear;
        'linear_with_sill': Linear with sill; 'nugget': Nugget; 'matern': Matérn.
    anisotropic
        Fit anisotropy. For simulation: lets each variable's range differ by direction.
    simulations
        Simulations. For simulation: the number of pairs of fields.
    nugget
        First variogram: Nugget. The semivariance between two sites next to each other. If not set, it is fitted, in
        the variable's units. With the nugget, partial sill and range all given, the first two may be shares of 1.
        −1 is the same as not set.
    partial_sill
        First variogram: Partial sill. The rise from the nugget to the sill. If not set, it is fitted, in the
        variable's units. With the nugget, partial sill and range all given, the first two may be shares of 1. −1 is
        the same as not set.
    range
        First variogram: Range (in the distance units). The practical range, along the anisotropy axis. If not set,
        it is fitted, in the variable's units. With the nugget, partial sill and range all given, the first two may
        be shares of 1. −1 is the same as not set.
    anisotropy_ratio
        First variogram: Anisotropy ratio. The range along the axis over the range across it. 1 is the same in all
        directions.
    anisotropy_axis
        First variogram: Anisotropy axis (degrees from north). The direction of the longest range, clockwise.
    model2
        Second variogram: Model. For simulation: the second variable's model. 'best_fit': The same as the first;
        'spherical': Spherical; 'exponential': Exponential; 'gaussian': Gaussian; 'hole_effect': Hole effect;
        'linear': Linear; 'linear_with_sill': Linear with sill; 'nugget': Nugget; 'matern': Matérn.
    nugget2
        Second variogram: Nugget. The semivariance between two sites next to each other. If not set, it is fitted,
        in the variable's units. With the nugget, partial sill and range all given, the first two may be shares of
        1. −1 is the same as not set.
    partial_sill2
        Second variogram: Partial sill. The rise from the nugget to the sill. If not set, it is fitted, in the
        variable's units. With the nugget, partial sill and range all given, the first two may be shares of 1. −1 is
        the same as not set.
    range2
        Second variogram: Range (in the distance units). The practical range, along the anisotropy axis. If not set,
        it is fitted, in the variable's units. With the nugget, partial sill and range all given, the first two may
        be shares of 1. −1 is the same as not set.
    anisotropy_ratio2
        Second variogram: Anisotropy ratio. The range along the axis over the range across it. 1 is the same in all
        directions.
    anisotropy_axis2
        Second variogram: Anisotropy axis (degrees from north). The direction of the longest range, clockwise.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    mask
        Mask polygons. Only cells whose centres lie in these polygons are used.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        r: Pearson's r.
        effective_n: Effective sample size.
        p_value: Corrected p-value.
        p_naive: Naive p-value.
        n: Sites used.
    """

def correlogram(
    layer: GeoDataFrame | DataFrame,
    field: str,
    cumulative: bool = False,
    small_sample: bool = False,
    steps: bool = False,
    trend_degree: int = 0,
    *,
    values: Literal['as_they_are', 'logarithms', 'ranks'] | int = 'as_they_are',
    max_distance: float | None = None,
    classes: int | None = None,
    breaks: float | Sequence[float] | None = None,
    binning: Literal['equal_width', 'equal_count'] | int = 'equal_width',
    directions: float | Sequence[float] | None = None,
    angle_tolerance: float = 22.5,
    bandwidth: float | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    id_field: str | None = None,
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm', 'progressive'] | int = 'progressive',
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'nearest', 'band', 'delaunay', 'gabriel', 'file'] | int | Graph | W | spmatrix = 'automatic',
    k: int = 8,
    distance: float | None = None,
    order: int = 1,
    tolerance: float | None = None,
    weights_file: str | PathLike | None = None,
    file_values: Literal['automatic', 'weights', 'ignored'] | int = 'automatic',
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Shows up to what distance sites are alike, with Moran's I and Geary's c for each distance class.

    The first negative trough gives the patch size. In cumulative mode each class starts at 0, and the distance
    where z peaks is a good band for hot spots. For text or codes, use the correlogram of categories.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        Field. The values to analyse. Numbers stored as text are accepted.
    cumulative
        Cumulative: find the best distance band. Each class holds all pairs up to its limit.
    small_sample
        Small-sample correction. Cliff and Ord's correction of z and the normal test, at the chosen significance
        level.
    steps
        Measure in steps along the neighbors. Counts distance in moves from neighbor to neighbor, like a chess
        piece. The next settings choose the neighbors.
    trend_degree
        Remove a trend of degree. Analyses what is left after a polynomial trend surface of this degree. 0 removes
        nothing, 1 a plane.
    values
        Values to analyse. Logarithms or ranks keep a few large values from hiding the pattern. If there are zeros,
        1 is added to whole numbers before taking logarithms, and the least positive value to others. Negative
        values need ranks. 'as_they_are': As they are; 'logarithms': Logarithms; 'ranks': Ranks.
    max_distance
        Largest distance (in the distance units). Pairs farther apart are left out. If not set: the largest distance
        between sites, or a quarter of it in cumulative mode, or less if the classes are not set either and the
        pattern is fine.
    classes
        Number of distance classes. If not set, Sturges' rule on the number of pairs decides.
    breaks
        Class limits. Such as 0, 100, 250.5. They override the number of classes and the largest distance.
    binning
        Class widths. Classes with equal numbers of pairs have equal power. 'equal_width': Equal width;
        'equal_count': Equal number of pairs.
    directions
        Directions (degrees from north). Clockwise, such as 0, 45, 90, 135. Leave empty for all directions together.
    angle_tolerance
        Angle tolerance (degrees). A pair belongs to a direction if it lies within this angle to either side.
    bandwidth
        Bandwidth (in the distance units). If set, a pair must also lie within this distance of the direction's
        line.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    id_field
        Id field. The field that names the features in a distance matrix or a weights file. In a file, row numbers
        may do.
    permutations
        Permutations. If not set: 999 or as many as the correction needs, or the normal approximation where those
        would take many minutes. 0 always uses it. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni);
        'progressive': Progressive Bonferroni.
    neighbors
        Neighbors. Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give
        a file, a distance, or another number of nearest than 8. 'automatic': Automatic; 'queen': Queen: share a
        border or a corner; 'rook': Rook: share a border; 'bishop': Bishop: share only a corner; 'nearest': Nearest
        neighbors; 'band': Within a distance band; 'delaunay': Delaunay triangulation; 'gabriel': Gabriel graph;
        'file': From a weights file. Or a libpysal graph or weights object, or a scipy sparse matrix in the layer's
        row order.
    k
        Number of nearest neighbors. Used for nearest neighbors. All that tie with the last are kept.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    tolerance
        Border tolerance (in the distance units). Borders this close count as shared. If not set: 1 cm, or less for
        tiny polygons.
    weights_file
        Weights file. A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS.
    file_values
        The values in the weights file are. GeoDa's GWT files hold distances, which must not be used as weights.
        'automatic': Weights, unless they are the distances; 'weights': Weights; 'ignored': Ignored.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: dist_from, dist_to, distance, pairs, direction, moran_i, moran_z, moran_p, moran_padj, geary_c,
        geary_z, geary_p, geary_padj, covariance, moran_low, moran_high, geary_low, geary_high.
        p_global: p-value of the whole Moran correlogram.
        reach: Distance up to which sites are significantly alike.
        patch_size: Patch size.
        peak_distance: Distance where z first peaks, in cumulative mode.
        range: Range of the variogram, with default classes.
        oden_q: Oden's Q of the Moran correlogram, if there are permutations.
        p_oden_q: p-value of Oden's Q.
    """

def rastercorrelogram(
    raster: str | PathLike | DataArray,
    band: int = 1,
    *,
    values: Literal['as_they_are', 'logarithms', 'ranks'] | int = 'as_they_are',
    max_distance: float | None = None,
    classes: int | None = None,
    breaks: float | Sequence[float] | None = None,
    binning: Literal['equal_width', 'equal_count'] | int = 'equal_width',
    directions: float | Sequence[float] | None = None,
    angle_tolerance: float = 22.5,
    bandwidth: float | None = None,
    cumulative: bool = False,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    mask: GeoDataFrame | None = None,
    trend_degree: int = 0,
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm', 'progressive'] | int = 'progressive',
    small_sample: bool = False,
    steps: bool = False,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'band'] | int = 'automatic',
    distance: float | None = None,
    order: int = 1,
    missing_values: float | Sequence[float] | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Shows up to what distance sites are alike, with Moran's I and Geary's c for each distance class.

    The first negative trough gives the patch size. In cumulative mode each class starts at 0, and the distance
    where z peaks is a good band for hot spots. For text or codes, use the correlogram of categories.

    The sites are the centres of the cells that have data, at full resolution.

    Parameters
    ----------
    raster
        Raster. Cells that are NoData, NaN or masked are left out. Band scale and offset are applied.
    band
        Band. The band to analyse.
    values
        Values to analyse. Logarithms or ranks keep a few large values from hiding the pattern. If there are zeros,
        1 is added to whole numbers before taking logarithms, and the least positive value to others. Negative
        values need ranks. 'as_they_are': As they are; 'logarithms': Logarithms; 'ranks': Ranks.
    max_distance
        Largest distance (in the distance units). Pairs farther apart are left out. If not set: the largest distance
        between sites, or a quarter of it in cumulative mode, or less if the classes are not set either and the
        pattern is fine.
    classes
        Number of distance classes. If not set, Sturges' rule on the number of pairs decides.
    breaks
        Class limits. Such as 0, 100, 250.5. They override the number of classes and the largest distance.
    binning
        Class widths. Classes with equal numbers of pairs have equal power. 'equal_width': Equal width;
        'equal_count': Equal number of pairs.
    directions
        Directions (degrees from north). Clockwise, such as 0, 45, 90, 135. Leave empty for all directions together.
    angle_tolerance
        Angle tolerance (degrees). A pair belongs to a direction if it lies within this angle to either side.
    bandwidth
        Bandwidth (in the distance units). If set, a pair must also lie within this distance of the direction's
        line.
    cumulative
        Cumulative: find the best distance band. Each class holds all pairs up to its limit.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    mask
        Mask polygons. Only cells whose centres lie in these polygons are used.
    trend_degree
        Remove a trend of degree. Analyses what is left after a polynomial trend surface of this degree. 0 removes
        nothing, 1 a plane.
    permutations
        Permutations. If not set: 999 or as many as the correction needs, or the normal approximation where those
        would take many minutes. 0 always uses it. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni);
        'progressive': Progressive Bonferroni.
    small_sample
        Small-sample correction. Cliff and Ord's correction of z and the normal test, at the chosen significance
        level.
    steps
        Measure in steps along the neighbors. Counts distance in moves from neighbor to neighbor, like a chess
        piece. The next settings choose the neighbors.
    neighbors
        Neighbors. Automatic is queen, or a band if you give a distance. Rasters take queen, rook, bishop or a
        distance band. 'automatic': Automatic; 'queen': Queen: share a border or a corner; 'rook': Rook: share a
        border; 'bishop': Bishop: share only a corner; 'band': Within a distance band.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: dist_from, dist_to, distance, pairs, direction, moran_i, moran_z, moran_p, moran_padj, geary_c,
        geary_z, geary_p, geary_padj, covariance, moran_low, moran_high, geary_low, geary_high.
        p_global: p-value of the whole Moran correlogram.
        reach: Distance up to which sites are significantly alike.
        patch_size: Patch size.
        peak_distance: Distance where z first peaks, in cumulative mode.
        range: Range of the variogram, with default classes.
        oden_q: Oden's Q of the Moran correlogram, if there are permutations.
        p_oden_q: p-value of Oden's Q.
    """

def crosscorrelogram(
    layer: GeoDataFrame | DataFrame,
    field: str,
    field2: str,
    trend_degree: int = 0,
    *,
    values: Literal['as_they_are', 'logarithms', 'ranks'] | int = 'as_they_are',
    max_distance: float | None = None,
    classes: int | None = None,
    breaks: float | Sequence[float] | None = None,
    binning: Literal['equal_width', 'equal_count'] | int = 'equal_width',
    directions: float | Sequence[float] | None = None,
    angle_tolerance: float = 22.5,
    bandwidth: float | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    id_field: str | None = None,
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm', 'progressive'] | int = 'progressive',
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Shows how one field is correlated with another at each distance, starting from the same site.

    With a direction, lags are signed: a positive lag takes the second field ahead of the first along that
    direction.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        First field. The values to analyse. Numbers stored as text are accepted.
    field2
        Second field. The field that is taken at a distance.
    trend_degree
        Remove a trend of degree. Analyses what is left after a polynomial trend surface of this degree. 0 removes
        nothing, 1 a plane.
    values
        Values to analyse. Logarithms or ranks keep a few large values from hiding the pattern. If there are zeros,
        1 is added to whole numbers before taking logarithms, and the least positive value to others. Negative
        values need ranks. 'as_they_are': As they are; 'logarithms': Logarithms; 'ranks': Ranks.
    max_distance
        Largest distance (in the distance units). Pairs farther apart are left out. If not set: the largest distance
        between sites, or less if the classes are not set either and the pattern is fine.
    classes
        Number of distance classes. If not set, Sturges' rule on the number of pairs decides.
    breaks
        Class limits. Such as 0, 100, 250.5. They override the number of classes and the largest distance.
    binning
        Class widths. Classes with equal numbers of pairs have equal power. 'equal_width': Equal width;
        'equal_count': Equal number of pairs.
    directions
        Directions (degrees from north). Clockwise, such as 0, 45, 90, 135. Leave empty for all directions together.
    angle_tolerance
        Angle tolerance (degrees). A pair belongs to a direction if it lies within this angle to either side.
    bandwidth
        Bandwidth (in the distance units). If set, a pair must also lie within this distance of the direction's
        line.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    id_field
        Id field. The layer's field that holds the distance matrix's ids.
    permutations
        Permutations. If not set: 999 or as many as the correction needs, or the normal approximation where those
        would take many minutes. 0 always uses it. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni);
        'progressive': Progressive Bonferroni.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: dist_from, dist_to, distance, pairs, direction, cross_r, z, p, padj, p_indep.
        r: Correlation at lag 0.
        p_independent: p-value that the two are unrelated, given each one's own autocorrelation.
    """

def eigenvectormaps(
    layer: GeoDataFrame | DataFrame,
    fields: str | Sequence[str],
    predictors: str | Sequence[str] | None = None,
    *,
    transform: Literal['none', 'standardize', 'hellinger'] | int = 'none',
    select: bool = True,
    trend_degree: int = 0,
    distance: float | None = None,
    broad_vectors: int | None = None,
    permutations: int = 999,
    seed: int = 12345,
    alpha: float = 0.05,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Finds the scales at which a community varies, and how much of that is environment or space.

    The sites' layout gives a set of waves, from broad to fine, and the fields are fitted to them. For species
    counts, choose the Hellinger transform. With predictors, the variation is split between them and space.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    fields
        Fields. The responses: one field, or many, such as a count for each species.
    predictors
        Environmental predictors. Numbers, or categories as text. Leave empty to look at space alone.
    transform
        Transform. Hellinger is the root of each species' share at the site. Standardise fields with different
        units. 'none': None; 'standardize': Standardise each field; 'hellinger': Hellinger (species counts).
    select
        Keep only the eigenvectors that matter. Forward selection, if all of them together are significant.
        Otherwise all are kept.
    trend_degree
        Remove a trend of degree. Analyses what is left after a polynomial trend surface of this degree. 0 removes
        nothing, 1 a plane.
    distance
        Neighbor distance (in the distance units). Finer patterns are mostly missed. If not set: the shortest that
        joins all the sites.
    broad_vectors
        Eigenvectors that count as broad. The first so many. If not set: a quarter of them.
    permutations
        Permutations. More give finer p-values.
    seed
        Random seed. The same seed gives the same result on the same data.
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: The input's features with the main fitted pattern, mem_fit; the broad and the fine one, mem_broad
        and mem_fine, which are 0 where there is none; and each eigenvector kept, mem_1 and so on.
        scales: vector, scale, moran_i, r2; and for those kept, step, adj_r2 so far, p and reach.
        threshold: Neighbor distance.
        vectors: Eigenvectors before selection.
        adjusted_r_squared: Adjusted R² of all of them.
        p_global: Their p-value.
        selected: Eigenvectors kept.
        p_broad: p-value of the broad ones.
        p_fine: p-value of the fine ones.
        pure_environment: Share explained by the predictors alone.
        shared: Share that either explains.
        pure_space: Share explained by space alone.
        p_environment: p-value of the predictors alone, by permutation.
        p_independent: The same, allowing for the autocorrelation that is left.
        p_space: p-value of space alone.
    """

def emerginghotspots(
    layer: GeoDataFrame | DataFrame,
    fields: str | Sequence[str] | None = None,
    *,
    time_field: str | None = None,
    field: str | None = None,
    time_step: str | float | None = None,
    site_field: str | None = None,
    count_field: str | None = None,
    case_field: str | None = None,
    category: str | float | None = None,
    boundary: GeoDataFrame | None = None,
    cell_size: float | None = None,
    cell_shape: Literal['hexagon', 'square'] | int = 'hexagon',
    areas: GeoDataFrame | None = None,
    population: str | None = None,
    area_baseline: Literal['automatic', 'area', 'counts'] | int = 'automatic',
    network: GeoDataFrame | None = None,
    traffic: str | None = None,
    snap_distance: float | None = None,
    strata: str | Sequence[str] | None = None,
    start: str | float | None = None,
    end: str | float | None = None,
    reference: Literal['each_step', 'all_steps'] | int = 'each_step',
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm'] | int = 'fdr',
    pattern_rule: Literal['tested', 'arcgis'] | int = 'tested',
    time_window: int = 0,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'nearest', 'band', 'delaunay', 'gabriel', 'file'] | int | Graph | W | spmatrix = 'automatic',
    k: int = 8,
    distance: float | None = None,
    order: int = 1,
    tolerance: float | None = None,
    weights_file: str | PathLike | None = None,
    id_field: str | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Maps whether each hot or cold spot is new, lasting, growing or fading.

    It tests every site at every time step, and names the site's history as one of 17 patterns. Counts are also
    tested for surges against each place's own past. Two steps are enough, and ten or more are best. By default each
    step is compared with itself, so growth everywhere makes no spot.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    fields
        Fields. One for each time. Dates in their names put them in order.
    time_field
        Date or time. In place of a field for each time: the date or number of each row. Alone, it counts the rows.
        If the year, month and day have a field each, choose the day's.
    field
        Values (not for events). With the time field, for a layer that has a row for each site and time. Leave empty
        for events.
    time_step
        Time step. Such as “1 month”, “2 weeks” or “1 year”. If not set, events get the longest usual step that
        gives ten, and values a step for each time. Values within a step are averaged, and cases with a population
        are summed.
    site_field
        Site field. Names the sites. If not set, rows at one position are one site, and sites are numbered.
    count_field
        Count field. For rows that stand for several events, such as the birds in a flock. If not set, each row is
        one event.
    case_field
        Field that tells cases from controls. Compares the events of one category with all the others: cases with
        controls, one crime with another, or one year with another.
    category
        Value that marks a case. For 0 and 1, or yes and no, it can stay empty.
    boundary
        Study area. Where events could have been recorded. If not set, it is the events' convex hull, slightly
        widened.
    cell_size
        Cell size (in the distance units). From centre to centre, or the length of a stretch of street. If not set,
        it follows from the area and the number of events.
    cell_shape
        Cell shape. Either way, whole cells are equal on the ground. 'hexagon': Hexagons; 'square': Squares.
    areas
        Areas to count in. Districts or plots of your own, in place of cells.
    population
        Population. Those at risk, or the effort. A spot is then an excess over the number to be expected. For
        events it is a field of the areas. Otherwise it is a field of the layer, whose values are then counts of
        cases.
    area_baseline
        Without a population, compare areas with. Automatic compares a grid of equal areas with their area, just as
        cells. Of unequal districts it compares the plain counts, since districts are mostly drawn small where
        people are many. 'automatic': Automatic; 'area': Their area; 'counts': The other areas' counts.
    network
        Streets or rivers. Events are then counted on stretches of these lines, in place of cells. Lines join at
        shared vertices and where an end meets a line, but not where they merely cross, as on a bridge.
    traffic
        Traffic on the lines. Vehicles, walkers or survey visits. Events are then expected in proportion to length
        times traffic.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    strata
        Strata, such as age and sex. For a layer with a row for each district and stratum. A district's rows are
        summed, and its expected cases come from each stratum's overall rate.
    start
        The records start on. Such as 2020-01-01, 2020-01 or 2020. Earlier rows are left out. If not set, it is
        judged from the first times.
    end
        The records end on. That day, month or year is included. Later rows are left out. If not set, it is judged
        from the last times.
    reference
        Compare with. Against all steps, a rise everywhere makes the last steps hot everywhere. 'each_step': Each
        step is compared with itself; 'all_steps': Each step is compared with all steps.
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni).
    pattern_rule
        How patterns are named. By ArcGIS's rules, a spot that never changes can be new or historical, if the number
        of records changes. 'tested': A pattern that means a change needs a test of that change; 'arcgis': ArcGIS's
        rules, which only count the significant steps.
    time_window
        Earlier steps pooled. Pooling finds weaker spots and blurs their start. The trend always uses single steps.
    neighbors
        Neighbors. Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give
        a file, a distance, or another number of nearest than 8. 'automatic': Automatic; 'queen': Queen: share a
        border or a corner; 'rook': Rook: share a border; 'bishop': Bishop: share only a corner; 'nearest': Nearest
        neighbors; 'band': Within a distance band; 'delaunay': Delaunay triangulation; 'gabriel': Gabriel graph;
        'file': From a weights file. Or a libpysal graph or weights object, or a scipy sparse matrix in the layer's
        row order.
    k
        Number of nearest neighbors. Used for nearest neighbors. All that tie with the last are kept.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    tolerance
        Border tolerance (in the distance units). Borders this close count as shared. If not set: 1 cm, or less for
        tiny polygons.
    weights_file
        Weights file. A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS.
    id_field
        Id field. The field that names the features in a distance matrix or a weights file. In a file, row numbers
        may do.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: The sites, styled, with ehs_site, ehs_class, ehs_trend (Mann-Kendall z), ehs_p, ehs_share (of the
        steps that were hot), ehs_surge (adjusted p, for counts), cluster, and count for events.
        steps: A layer for the temporal controller, by site and then step, with site, step, label, start, end,
        value, gi_z, gi_p, gi_padj and gi_bin, and for events or cases the site's own count and expected.
        clusters: Significant sites of one class that touch, dissolved and labelled, the strongest first. With
        cluster, class, sites, area, mean, names and padj (the smallest), and for counts with a baseline observed,
        expected and ratio.
        significant: Sites with a pattern.
        n: Sites used.
        step_count: Time steps used.
        serial_correlation: The correlation between steps that ehs_p allows for.
        surges: Sites with a surge against their own past, if the values are counts.
    """

def rasteremerginghotspots(
    raster: str | PathLike | DataArray | None = None,
    bands: int | Sequence[int] | None = None,
    *,
    inputs: str | PathLike | DataArray | Sequence[str | PathLike | DataArray] | None = None,
    reference: Literal['each_step', 'all_steps'] | int = 'each_step',
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm'] | int = 'fdr',
    pattern_rule: Literal['tested', 'arcgis'] | int = 'tested',
    time_window: int = 0,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'band'] | int = 'automatic',
    distance: float | None = None,
    order: int = 1,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    mask: GeoDataFrame | None = None,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    missing_values: float | Sequence[float] | None = None,
    output: str | PathLike | bool | None = None,
    statistics: str | PathLike | bool | None = None,
    steps: str | PathLike | bool | None = None,
    report: str | PathLike | None = None,
    clusters: bool = True,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Maps whether each hot or cold spot is new, lasting, growing or fading.

    It tests every site at every time step, and names the site's history as one of 17 patterns. Counts are also
    tested for surges against each place's own past. Two steps are enough, and ten or more are best. By default each
    step is compared with itself, so growth everywhere makes no spot.

    The sites are the centres of the cells that have data, at full resolution.

    Parameters
    ----------
    raster
        Raster with a band for each time. Cells that are NoData, NaN or masked are left out. Band scale and offset
        are applied.
    bands
        Bands. One for each time. Dates in their names put them in order. Leave empty for all bands.
    inputs
        Rasters, one for each time. In place of one raster, with the same CRS, extent and cell size. Dates in their
        names or metadata put them in order. If each has several bands, choose one under Bands.
    reference
        Compare with. Against all steps, a rise everywhere makes the last steps hot everywhere. 'each_step': Each
        step is compared with itself; 'all_steps': Each step is compared with all steps.
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni).
    pattern_rule
        How patterns are named. By ArcGIS's rules, a spot that never changes can be new or historical, if the number
        of records changes. 'tested': A pattern that means a change needs a test of that change; 'arcgis': ArcGIS's
        rules, which only count the significant steps.
    time_window
        Earlier steps pooled. Pooling finds weaker spots and blurs their start. The trend always uses single steps.
    neighbors
        Neighbors. Automatic is queen, or a band if you give a distance. Rasters take queen, rook, bishop or a
        distance band. 'automatic': Automatic; 'queen': Queen: share a border or a corner; 'rook': Rook: share a
        border; 'bishop': Bishop: share only a corner; 'band': Within a distance band.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    mask
        Mask polygons. Only cells whose centres lie in these polygons are used.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    output
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. A styled raster of classes: 1 new, 2
        consecutive, 3 intensifying, 4 persistent, 5 diminishing, 6 sporadic, 7 oscillating and 8 historical hot
        spot, their negatives for cold spots, 0 no pattern, 9 no neighbors.
    statistics
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. Four bands: Mann-Kendall's z, its p,
        the share of steps that were hot, and a surge's adjusted p.
    steps
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. A band of hot-spot classes (−3 to 3)
        for each step.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    clusters
        False leaves them out of the outputs. Significant sites of one class that touch, dissolved and labelled, the
        strongest first. With cluster, class, sites, area, mean, names and padj (the smallest), and for counts with
        a baseline observed, expected and ratio.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: A styled raster of classes: 1 new, 2 consecutive, 3 intensifying, 4 persistent, 5 diminishing, 6
        sporadic, 7 oscillating and 8 historical hot spot, their negatives for cold spots, 0 no pattern, 9 no
        neighbors.
        statistics: Four bands: Mann-Kendall's z, its p, the share of steps that were hot, and a surge's adjusted p.
        steps: A band of hot-spot classes (−3 to 3) for each step.
        clusters: Significant sites of one class that touch, dissolved and labelled, the strongest first. With
        cluster, class, sites, area, mean, names and padj (the smallest), and for counts with a baseline observed,
        expected and ratio.
        significant: Sites with a pattern.
        n: Sites used.
        step_count: Time steps used.
        serial_correlation: The correlation between steps that ehs_p allows for.
        surges: Sites with a surge against their own past, if the values are counts.
    """

def explore(
    layer: GeoDataFrame | DataFrame,
    field: str | None = None,
    seed: int = 12345,
    *,
    name_field: str | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    missing_values: float | Sequence[float] | None = None,
    merge: bool = True,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    clusters: bool = False,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Tells whether there is a pattern, at what scale and where, with nothing to set.

    It checks the data, picks neighbors from the correlogram, and gives Moran's I, the cluster and hot-spot maps and
    the variogram. The report says why each choice was made and what to run next.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        Field. The values to analyse. For events that have no value, use “Hot spots of incidents”.
    seed
        Random seed. The same seed gives the same result on the same data.
    name_field
        Names of the places. The finding names the clearest sites by this field. If not set, a field with a usual
        name is taken.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    clusters
        True adds these to the outputs. Significant sites of one class that touch, dissolved and labelled, the
        strongest first. With cluster, class, sites, area, mean, names and padj (the smallest), and for counts with
        a baseline observed, expected and ratio.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: As the LISA tool gives them.
        hotspots: As the hot-spot tool gives them.
        clusters: Significant sites of one class that touch, dissolved and labelled, the strongest first. With
        cluster, class, sites, area, mean, names and padj (the smallest), and for counts with a baseline observed,
        expected and ratio.
        statistic: Moran's I.
        z_score: z-score.
        p_value: p-value.
        band_distance: The distance band picked, if any.
        significant: Significant sites in the LISA map.
        range: Range of the variogram.
        detectable_range: With no pattern: the width of the patches that could have been seen.
        detectable_share: The share of the variance at which they would show 4 times in 5.
        range_low: Its lower 95% limit, if it has one.
        range_high: Its upper 95% limit, if it has one.
        p_anisotropy: p-value that direction does not matter.
        anisotropy_ratio: The longest range over the shortest.
        anisotropy_axis: Bearing of the longest range.
    """

def rasterexplore(
    raster: str | PathLike | DataArray,
    band: int = 1,
    *,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    mask: GeoDataFrame | None = None,
    seed: int = 12345,
    missing_values: float | Sequence[float] | None = None,
    output: str | PathLike | bool | None = None,
    hotspots: str | PathLike | bool | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Tells whether there is a pattern, at what scale and where, with nothing to set.

    It checks the data, picks neighbors from the correlogram, and gives Moran's I, the cluster and hot-spot maps and
    the variogram. The report says why each choice was made and what to run next.

    The sites are the centres of the cells that have data, at full resolution.

    Parameters
    ----------
    raster
        Raster. Cells that are NoData, NaN or masked are left out. Band scale and offset are applied.
    band
        Band. The band to analyse.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    mask
        Mask polygons. Only cells whose centres lie in these polygons are used.
    seed
        Random seed. The same seed gives the same result on the same data.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    output
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. As the LISA tool gives them.
    hotspots
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. As the hot-spot tool gives them.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: As the LISA tool gives them.
        hotspots: As the hot-spot tool gives them.
        statistic: Moran's I.
        z_score: z-score.
        p_value: p-value.
        band_distance: The distance band picked, if any.
        significant: Significant sites in the LISA map.
        range: Range of the variogram.
        detectable_range: With no pattern: the width of the patches that could have been seen.
        detectable_share: The share of the variance at which they would show 4 times in 5.
        range_low: Its lower 95% limit, if it has one.
        range_high: Its upper 95% limit, if it has one.
        p_anisotropy: p-value that direction does not matter.
        anisotropy_ratio: The longest range over the shortest.
        anisotropy_axis: Bearing of the longest range.
    """

def folds(
    layer: GeoDataFrame | DataFrame,
    field: str | None = None,
    folds: int = 5,
    *,
    area: GeoDataFrame | None = None,
    method: Literal['match_distances', 'blocks'] | int = 'match_distances',
    block_size: float | None = None,
    seed: int = 12345,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> GeoDataFrame:
    """Splits the sites into folds, so that a model's cross-validation error is like the error of its map.

    Where sites are clustered, random folds flatter a model. Give the area that you will predict. Then leave out
    each fold in turn, and compute the error from all the predictions together.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        Field to be modelled. Its variogram sizes the blocks, and the report gives its mean in each fold. Rows
        without it get none.
    folds
        Number of folds. Fewer folds can lie further apart. More leave more to train on.
    area
        Prediction area. The polygons in which the model will predict. If not set: the convex hull of the sites.
    method
        Method. Matching puts test sites as far from the training sites as the area lies from the sites, which
        estimates a map's error. Blocks as wide as the field's range test how a model carries to new ground.
        'match_distances': Match the prediction distances (kNNDM); 'blocks': Blocks.
    block_size
        Block size (in the distance units). If not set: the field's range, or else what best matches the prediction
        distances. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    GeoDataFrame
        A copy of the layer with more columns. Its attrs hold the summary, warnings and values.
        output: The input's features, styled, with fold, from 1.
        mismatch: Wasserstein distance between the test and prediction distances.
        random_mismatch: The same for random folds.
        p_random: p-value that random folds test no nearer than the map predicts.
        used_block_size: Block size used.
        n: Sites used.
    """

def gamma(
    layer: GeoDataFrame | DataFrame,
    field: str,
    *,
    similarity: Literal['product', 'squared_difference', 'absolute_difference'] | int = 'product',
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'nearest', 'band', 'delaunay', 'gabriel', 'file'] | int | Graph | W | spmatrix = 'automatic',
    k: int = 8,
    distance: float | None = None,
    order: int = 1,
    tolerance: float | None = None,
    weights_file: str | PathLike | None = None,
    id_field: str | None = None,
    file_values: Literal['automatic', 'weights', 'ignored'] | int = 'automatic',
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = False,
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    permutations: int = 999,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Tests the sum, over all links, of a similarity that you choose.

    The values are taken as they are. Where neighbors are alike, the sum of products is large and the sums of
    differences are small. Products also depend on which sites have many neighbors, so the finding then rests on
    Moran's I.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        Field. The values to analyse. Numbers stored as text are accepted.
    similarity
        Similarity. What is summed for each link. The absolute difference is the least swayed by outliers.
        'product': Product; 'squared_difference': Squared difference; 'absolute_difference': Absolute difference.
    neighbors
        Neighbors. Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give
        a file, a distance, or another number of nearest than 8. 'automatic': Automatic; 'queen': Queen: share a
        border or a corner; 'rook': Rook: share a border; 'bishop': Bishop: share only a corner; 'nearest': Nearest
        neighbors; 'band': Within a distance band; 'delaunay': Delaunay triangulation; 'gabriel': Gabriel graph;
        'file': From a weights file. Or a libpysal graph or weights object, or a scipy sparse matrix in the layer's
        row order.
    k
        Number of nearest neighbors. Used for nearest neighbors. All that tie with the last are kept.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    tolerance
        Border tolerance (in the distance units). Borders this close count as shared. If not set: 1 cm, or less for
        tiny polygons.
    weights_file
        Weights file. A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS.
    id_field
        Id field. The field that names the features in a distance matrix or a weights file. In a file, row numbers
        may do.
    file_values
        The values in the weights file are. GeoDa's GWT files hold distances, which must not be used as weights.
        'automatic': Weights, unless they are the distances; 'weights': Weights; 'ignored': Ignored.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    permutations
        Permutations. More give finer p-values. 0 uses the normal approximation.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        statistic: Statistic.
        expected: Expected value.
        variance: Variance under randomisation.
        z_score: z-score.
        p_value: p-value, normal approximation.
        p_permutation: p-value by permutation.
        n: Sites used.
        links: Directed links.
        islands: Sites with no neighbors.
    """

def geary(
    layer: GeoDataFrame | DataFrame,
    field: str,
    *,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'nearest', 'band', 'delaunay', 'gabriel', 'file'] | int | Graph | W | spmatrix = 'automatic',
    k: int = 8,
    distance: float | None = None,
    order: int = 1,
    tolerance: float | None = None,
    weights_file: str | PathLike | None = None,
    id_field: str | None = None,
    file_values: Literal['automatic', 'weights', 'ignored'] | int = 'automatic',
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = True,
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    permutations: int = 999,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Tests whether the differences between neighbors are smaller than chance would make them.

    Below 1, with a negative z, neighbors are alike; above 1 they differ. It responds to local contrasts more than
    Moran's I does.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        Field. The values to analyse. Numbers stored as text are accepted.
    neighbors
        Neighbors. Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give
        a file, a distance, or another number of nearest than 8. 'automatic': Automatic; 'queen': Queen: share a
        border or a corner; 'rook': Rook: share a border; 'bishop': Bishop: share only a corner; 'nearest': Nearest
        neighbors; 'band': Within a distance band; 'delaunay': Delaunay triangulation; 'gabriel': Gabriel graph;
        'file': From a weights file. Or a libpysal graph or weights object, or a scipy sparse matrix in the layer's
        row order.
    k
        Number of nearest neighbors. Used for nearest neighbors. All that tie with the last are kept.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    tolerance
        Border tolerance (in the distance units). Borders this close count as shared. If not set: 1 cm, or less for
        tiny polygons.
    weights_file
        Weights file. A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS.
    id_field
        Id field. The field that names the features in a distance matrix or a weights file. In a file, row numbers
        may do.
    file_values
        The values in the weights file are. GeoDa's GWT files hold distances, which must not be used as weights.
        'automatic': Weights, unless they are the distances; 'weights': Weights; 'ignored': Ignored.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    permutations
        Permutations. More give finer p-values. 0 uses the normal approximation.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        statistic: Statistic.
        expected: Expected value.
        variance: Variance under randomisation.
        z_score: z-score.
        p_value: p-value, normal approximation.
        p_permutation: p-value by permutation.
        n: Sites used.
        links: Directed links.
        islands: Sites with no neighbors.
        variance_normal: Variance under normality.
        z_normal: z-score under normality.
        p_normal: p-value under normality.
        ci_lower: Lower confidence limit.
        ci_upper: Upper confidence limit.
    """

def rastergeary(
    raster: str | PathLike | DataArray,
    band: int = 1,
    *,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'band'] | int = 'automatic',
    distance: float | None = None,
    order: int = 1,
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = True,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    mask: GeoDataFrame | None = None,
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    missing_values: float | Sequence[float] | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Tests whether the differences between neighbors are smaller than chance would make them.

    Below 1, with a negative z, neighbors are alike; above 1 they differ. It responds to local contrasts more than
    Moran's I does.

    The sites are the centres of the cells that have data, at full resolution.

    Parameters
    ----------
    raster
        Raster. Cells that are NoData, NaN or masked are left out. Band scale and offset are applied.
    band
        Band. The band to analyse.
    neighbors
        Neighbors. Automatic is queen, or a band if you give a distance. Rasters take queen, rook, bishop or a
        distance band. 'automatic': Automatic; 'queen': Queen: share a border or a corner; 'rook': Rook: share a
        border; 'bishop': Bishop: share only a corner; 'band': Within a distance band.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    mask
        Mask polygons. Only cells whose centres lie in these polygons are used.
    permutations
        Permutations. If not set: 999 or as many as the correction needs, or the normal approximation where those
        would take many minutes. 0 always uses it. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        statistic: Statistic.
        expected: Expected value.
        variance: Variance under randomisation.
        z_score: z-score.
        p_value: p-value, normal approximation.
        p_permutation: p-value by permutation.
        n: Sites used.
        links: Directed links.
        islands: Sites with no neighbors.
        variance_normal: Variance under normality.
        z_normal: z-score under normality.
        p_normal: p-value under normality.
        ci_lower: Lower confidence limit.
        ci_upper: Upper confidence limit.
    """

def generalg(
    layer: GeoDataFrame | DataFrame,
    field: str,
    *,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'nearest', 'band', 'delaunay', 'gabriel', 'file'] | int | Graph | W | spmatrix = 'automatic',
    k: int = 8,
    distance: float | None = None,
    order: int = 1,
    tolerance: float | None = None,
    weights_file: str | PathLike | None = None,
    id_field: str | None = None,
    file_values: Literal['automatic', 'weights', 'ignored'] | int = 'automatic',
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = False,
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    permutations: int = 999,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Tests whether it is the high values or the low values that lie together.

    A positive z means that high values cluster, a negative z that low ones do. The values must be amounts of 0 or
    more.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        Field. The values to analyse. Numbers stored as text are accepted.
    neighbors
        Neighbors. Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give
        a file, a distance, or another number of nearest than 8. 'automatic': Automatic; 'queen': Queen: share a
        border or a corner; 'rook': Rook: share a border; 'bishop': Bishop: share only a corner; 'nearest': Nearest
        neighbors; 'band': Within a distance band; 'delaunay': Delaunay triangulation; 'gabriel': Gabriel graph;
        'file': From a weights file. Or a libpysal graph or weights object, or a scipy sparse matrix in the layer's
        row order.
    k
        Number of nearest neighbors. Used for nearest neighbors. All that tie with the last are kept.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    tolerance
        Border tolerance (in the distance units). Borders this close count as shared. If not set: 1 cm, or less for
        tiny polygons.
    weights_file
        Weights file. A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS.
    id_field
        Id field. The field that names the features in a distance matrix or a weights file. In a file, row numbers
        may do.
    file_values
        The values in the weights file are. GeoDa's GWT files hold distances, which must not be used as weights.
        'automatic': Weights, unless they are the distances; 'weights': Weights; 'ignored': Ignored.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    permutations
        Permutations. More give finer p-values. 0 uses the normal approximation.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        statistic: Statistic.
        expected: Expected value.
        variance: Variance under randomisation.
        z_score: z-score.
        p_value: p-value, normal approximation.
        p_permutation: p-value by permutation.
        n: Sites used.
        links: Directed links.
        islands: Sites with no neighbors.
    """

def rastergeneralg(
    raster: str | PathLike | DataArray,
    band: int = 1,
    *,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'band'] | int = 'automatic',
    distance: float | None = None,
    order: int = 1,
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = False,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    mask: GeoDataFrame | None = None,
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    missing_values: float | Sequence[float] | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Tests whether it is the high values or the low values that lie together.

    A positive z means that high values cluster, a negative z that low ones do. The values must be amounts of 0 or
    more.

    The sites are the centres of the cells that have data, at full resolution.

    Parameters
    ----------
    raster
        Raster. Cells that are NoData, NaN or masked are left out. Band scale and offset are applied.
    band
        Band. The band to analyse.
    neighbors
        Neighbors. Automatic is queen, or a band if you give a distance. Rasters take queen, rook, bishop or a
        distance band. 'automatic': Automatic; 'queen': Queen: share a border or a corner; 'rook': Rook: share a
        border; 'bishop': Bishop: share only a corner; 'band': Within a distance band.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    mask
        Mask polygons. Only cells whose centres lie in these polygons are used.
    permutations
        Permutations. If not set: 999 or as many as the correction needs, or the normal approximation where those
        would take many minutes. 0 always uses it. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        statistic: Statistic.
        expected: Expected value.
        variance: Variance under randomisation.
        z_score: z-score.
        p_value: p-value, normal approximation.
        p_permutation: p-value by permutation.
        n: Sites used.
        links: Directed links.
        islands: Sites with no neighbors.
    """

def hotspots(
    layer: GeoDataFrame | DataFrame,
    field: str | None = None,
    include_self: bool = True,
    *,
    population: str | None = None,
    strata: str | Sequence[str] | None = None,
    name_field: str | None = None,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'nearest', 'band', 'delaunay', 'gabriel', 'file'] | int | Graph | W | spmatrix = 'automatic',
    k: int = 8,
    distance: float | None = None,
    order: int = 1,
    tolerance: float | None = None,
    weights_file: str | PathLike | None = None,
    id_field: str | None = None,
    file_values: Literal['automatic', 'weights', 'ignored'] | int = 'automatic',
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = False,
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    rule: Literal['own', 'geoda', 'arcgis'] | int = 'own',
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm'] | int = 'fdr',
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    stability: bool = False,
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    clusters: bool = False,
    progress: bool | Callable[[float], None] = True,
) -> GeoDataFrame:
    """Maps the neighborhoods whose values are unusually high or low, or that have more cases than expected.

    The classes are 90, 95 and 99% confidence on the adjusted p-value. The p-values are exact, so they hold for
    counts and skewed values too. To choose a distance band, run the correlogram in cumulative mode.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        Field. The values to analyse. For events that have no value, use “Hot spots of incidents”.
    include_self
        Include the site itself. On gives Gi*, in which a site is part of its own neighborhood. Off gives Gi.
    population
        Population, or expected cases. If given, the field holds cases. Each neighborhood, and each site alone, is
        tested exactly against its share of them. Decay and permutations are then not used.
    strata
        Strata, such as age and sex. For a layer with a row for each district and stratum. A district's rows are
        summed, and its expected cases come from each stratum's overall rate.
    name_field
        Names of the places. The finding names the clearest sites by this field. If not set, a field with a usual
        name is taken.
    neighbors
        Neighbors. Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give
        a file, a distance, or another number of nearest than 8. 'automatic': Automatic; 'queen': Queen: share a
        border or a corner; 'rook': Rook: share a border; 'bishop': Bishop: share only a corner; 'nearest': Nearest
        neighbors; 'band': Within a distance band; 'delaunay': Delaunay triangulation; 'gabriel': Gabriel graph;
        'file': From a weights file. Or a libpysal graph or weights object, or a scipy sparse matrix in the layer's
        row order.
    k
        Number of nearest neighbors. Used for nearest neighbors. All that tie with the last are kept.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    tolerance
        Border tolerance (in the distance units). Borders this close count as shared. If not set: 1 cm, or less for
        tiny polygons.
    weights_file
        Weights file. A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS.
    id_field
        Id field. The field that names the features in a distance matrix or a weights file. In a file, row numbers
        may do.
    file_values
        The values in the weights file are. GeoDa's GWT files hold distances, which must not be used as weights.
        'automatic': Weights, unless they are the distances; 'weights': Weights; 'ignored': Ignored.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    rule
        Test as another program does. GeoDa takes the smaller tail of 999 permutations, and ArcGIS the normal
        approximation. Neither corrects for multiple tests, so both mark sites by chance. Choosing one fills in the
        settings below that you leave open. 'own': No (recommended); 'geoda': As GeoDa; 'arcgis': As ArcGIS.
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni).
    permutations
        Permutations. Best left empty: the p-values are then exact, or with unequal weights and for local Geary come
        from as many draws as the correction needs. A number gives every site that many. 0 uses the normal
        approximation, which marks false spots in counts and skewed values. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    stability
        Check which clusters survive other neighbors. Repeats the test with up to six other reasonable
        neighborhoods, so it takes longer. The column stability is the share of the choices that mark a site, or
        find a cluster.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    clusters
        True returns these in place of the sites. Significant sites of one class that touch, dissolved and labelled,
        the strongest first. With cluster, class, sites, area, mean, names and padj (the smallest), and for counts
        with a baseline observed, expected and ratio.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    GeoDataFrame
        A copy of the layer with more columns. Its attrs hold the summary, warnings and values.
        output: The input's features, styled, with gi_mean (the neighborhood's weighted mean), gi_z, gi_p, gi_padj
        and gi_bin (−3 to 3). A population adds the neighborhood's observed and expected cases, gi_obs, gi_exp and
        gi_ratio, and for the site alone own_obs, own_exp, own_ratio, own_p and own_padj. The column cluster numbers
        the clusters.
        clusters: Significant sites of one class that touch, dissolved and labelled, the strongest first. With
        cluster, class, sites, area, mean, names and padj (the smallest), and for counts with a baseline observed,
        expected and ratio.
        significant: Significant sites after correction.
        n: Sites used.
        links: Directed links.
        islands: Sites with no neighbors.
        p_patch: With a population: p-value of the strongest patch, among risks that differ at random.
        p_variation: With a population: p-value that all sites have one risk.
    """

def rasterhotspots(
    raster: str | PathLike | DataArray,
    band: int = 1,
    *,
    include_self: bool = True,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'band'] | int = 'automatic',
    distance: float | None = None,
    order: int = 1,
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = False,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    mask: GeoDataFrame | None = None,
    rule: Literal['own', 'geoda', 'arcgis'] | int = 'own',
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm'] | int = 'fdr',
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    stability: bool = False,
    missing_values: float | Sequence[float] | None = None,
    output: str | PathLike | bool | None = None,
    statistics: str | PathLike | bool | None = None,
    report: str | PathLike | None = None,
    clusters: bool = True,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Maps the neighborhoods whose values are unusually high or low, or that have more cases than expected.

    The classes are 90, 95 and 99% confidence on the adjusted p-value. The p-values are exact, so they hold for
    counts and skewed values too. To choose a distance band, run the correlogram in cumulative mode.

    The sites are the centres of the cells that have data, at full resolution.

    Parameters
    ----------
    raster
        Raster. Cells that are NoData, NaN or masked are left out. Band scale and offset are applied.
    band
        Band. The band to analyse.
    include_self
        Include the site itself. On gives Gi*, in which a site is part of its own neighborhood. Off gives Gi.
    neighbors
        Neighbors. Automatic is queen, or a band if you give a distance. Rasters take queen, rook, bishop or a
        distance band. 'automatic': Automatic; 'queen': Queen: share a border or a corner; 'rook': Rook: share a
        border; 'bishop': Bishop: share only a corner; 'band': Within a distance band.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    mask
        Mask polygons. Only cells whose centres lie in these polygons are used.
    rule
        Test as another program does. GeoDa takes the smaller tail of 999 permutations, and ArcGIS the normal
        approximation. Neither corrects for multiple tests, so both mark sites by chance. Choosing one fills in the
        settings below that you leave open. 'own': No (recommended); 'geoda': As GeoDa; 'arcgis': As ArcGIS.
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni).
    permutations
        Permutations. Best left empty: the p-values are then exact, or with unequal weights and for local Geary come
        from as many draws as the correction needs. A number gives every site that many. 0 uses the normal
        approximation, which marks false spots in counts and skewed values. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    stability
        Check which clusters survive other neighbors. Repeats the test with up to six other reasonable
        neighborhoods, so it takes longer. The column stability is the share of the choices that mark a site, or
        find a cluster.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    output
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. A styled raster of classes: −3 to −1
        cold spots at 99, 95 and 90% confidence, 0 not significant, 1 to 3 hot spots at 90, 95 and 99%; 9 no
        neighbors.
    statistics
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. Four bands: statistic, z, p and
        adjusted p.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    clusters
        False leaves them out of the outputs. Significant sites of one class that touch, dissolved and labelled, the
        strongest first. With cluster, class, sites, area, mean, names and padj (the smallest), and for counts with
        a baseline observed, expected and ratio.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: A styled raster of classes: −3 to −1 cold spots at 99, 95 and 90% confidence, 0 not significant, 1
        to 3 hot spots at 90, 95 and 99%; 9 no neighbors.
        statistics: Four bands: statistic, z, p and adjusted p.
        clusters: Significant sites of one class that touch, dissolved and labelled, the strongest first. With
        cluster, class, sites, area, mean, names and padj (the smallest), and for counts with a baseline observed,
        expected and ratio.
        significant: Significant sites after correction.
        n: Sites used.
        links: Directed links.
        islands: Sites with no neighbors.
    """

def incidenthotspots(
    layer: GeoDataFrame | DataFrame,
    boundary: GeoDataFrame | None = None,
    *,
    count_field: str | None = None,
    case_field: str | None = None,
    category: str | float | None = None,
    cell_size: float | None = None,
    cell_shape: Literal['hexagon', 'square'] | int = 'hexagon',
    areas: GeoDataFrame | None = None,
    population: str | None = None,
    area_baseline: Literal['automatic', 'area', 'counts'] | int = 'automatic',
    network: GeoDataFrame | None = None,
    traffic: str | None = None,
    snap_distance: float | None = None,
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm'] | int = 'fdr',
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'nearest', 'band', 'delaunay', 'gabriel', 'file'] | int | Graph | W | spmatrix = 'automatic',
    k: int = 8,
    distance: float | None = None,
    order: int = 1,
    tolerance: float | None = None,
    weights_file: str | PathLike | None = None,
    id_field: str | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    name_field: str | None = None,
    stability: bool = False,
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    clusters: bool = False,
    progress: bool | Callable[[float], None] = True,
) -> GeoDataFrame:
    """Maps where events gather more densely, or more thinly, than chance would place them.

    It counts them in cells or in your own areas, and picks the cell size and the neighbors. Give the study area if
    you have it: empty places count. The p-values are exact, so they hold for rare events too. It can also compare
    cases with controls, or follow streets or rivers.

    Parameters
    ----------
    layer
        Events. A point for each crime, crash, case or sighting, or a table of their coordinates. No field is
        needed.
    boundary
        Study area. Where events could have been recorded. If not set, it is the events' convex hull, slightly
        widened.
    count_field
        Count field. For rows that stand for several events, such as the birds in a flock. If not set, each row is
        one event.
    case_field
        Field that tells cases from controls. Compares the events of one category with all the others: cases with
        controls, one crime with another, or one year with another.
    category
        Value that marks a case. For 0 and 1, or yes and no, it can stay empty.
    cell_size
        Cell size (in the distance units). From centre to centre, or the length of a stretch of street. If not set,
        it follows from the area and the number of events.
    cell_shape
        Cell shape. Either way, whole cells are equal on the ground. 'hexagon': Hexagons; 'square': Squares.
    areas
        Areas to count in. Districts or plots of your own, in place of cells.
    population
        Population of the areas. Those at risk, or the effort, in each area. A spot is then an excess over the
        number to be expected.
    area_baseline
        Without a population, compare areas with. Automatic compares a grid of equal areas with their area, just as
        cells. Of unequal districts it compares the plain counts, since districts are mostly drawn small where
        people are many. 'automatic': Automatic; 'area': Their area; 'counts': The other areas' counts.
    network
        Streets or rivers. Events are then counted on stretches of these lines, in place of cells. Lines join at
        shared vertices and where an end meets a line, but not where they merely cross, as on a bridge.
    traffic
        Traffic on the lines. Vehicles, walkers or survey visits. Events are then expected in proportion to length
        times traffic.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni).
    neighbors
        Neighbors. Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give
        a file, a distance, or another number of nearest than 8. 'automatic': Automatic; 'queen': Queen: share a
        border or a corner; 'rook': Rook: share a border; 'bishop': Bishop: share only a corner; 'nearest': Nearest
        neighbors; 'band': Within a distance band; 'delaunay': Delaunay triangulation; 'gabriel': Gabriel graph;
        'file': From a weights file. Or a libpysal graph or weights object, or a scipy sparse matrix in the layer's
        row order.
    k
        Number of nearest neighbors. Used for nearest neighbors. All that tie with the last are kept.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    tolerance
        Border tolerance (in the distance units). Borders this close count as shared. If not set: 1 cm, or less for
        tiny polygons.
    weights_file
        Weights file. A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS.
    id_field
        Id field. The field that names the features in a distance matrix or a weights file. In a file, row numbers
        may do.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    name_field
        Names of the areas. The finding and the clusters are named by this field.
    stability
        Check which clusters survive other cells. Repeats the test with cells of other sizes and origins, or for
        your own areas with other neighbors, so it takes longer. The column stability is the share of the choices
        that mark a place, or find a cluster.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    clusters
        True returns these in place of the sites. Significant sites of one class that touch, dissolved and labelled,
        the strongest first. With cluster, class, sites, area, mean, names and padj (the smallest), and for counts
        with a baseline observed, expected and ratio.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    GeoDataFrame
        A copy of the layer with more columns. Its attrs hold the summary, warnings and values.
        output: The cells, areas or stretches, styled. Of each alone: count, test_count (with any stack cut down),
        expected and own_ratio. Of it with its neighbors: near_count, near_exp, their ratio, gi_mean, gi_z, gi_p,
        gi_padj and gi_bin (−3 to 3). With controls, the counts are of cases, and controls, near_ctrl and rel_risk
        follow. Stretches have their length. The column cluster numbers the clusters.
        clusters: Significant sites of one class that touch, dissolved and labelled, the strongest first. With
        cluster, class, sites, area, mean, names and padj (the smallest), and for counts with a baseline observed,
        expected and ratio.
        significant: Significant sites after correction.
        n: Sites used.
        links: Directed links.
        islands: Sites with no neighbors.
        events: Events counted.
        cell_size_used: The cell size, unless areas are given.
    """

def joincounts(
    layer: GeoDataFrame | DataFrame,
    field: str,
    *,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'nearest', 'band', 'delaunay', 'gabriel', 'file'] | int | Graph | W | spmatrix = 'automatic',
    k: int = 8,
    distance: float | None = None,
    order: int = 1,
    tolerance: float | None = None,
    weights_file: str | PathLike | None = None,
    id_field: str | None = None,
    file_values: Literal['automatic', 'weights', 'ignored'] | int = 'automatic',
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = False,
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm'] | int = 'holm',
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Tests whether categories cluster, by counting the neighbors of each pair of categories.

    Clustering shows as more joins within a category, and fewer between unlike ones, than expected.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        Field. Two or more categories, as codes or, in a layer, as text.
    neighbors
        Neighbors. Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give
        a file, a distance, or another number of nearest than 8. 'automatic': Automatic; 'queen': Queen: share a
        border or a corner; 'rook': Rook: share a border; 'bishop': Bishop: share only a corner; 'nearest': Nearest
        neighbors; 'band': Within a distance band; 'delaunay': Delaunay triangulation; 'gabriel': Gabriel graph;
        'file': From a weights file. Or a libpysal graph or weights object, or a scipy sparse matrix in the layer's
        row order.
    k
        Number of nearest neighbors. Used for nearest neighbors. All that tie with the last are kept.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    tolerance
        Border tolerance (in the distance units). Borders this close count as shared. If not set: 1 cm, or less for
        tiny polygons.
    weights_file
        Weights file. A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS.
    id_field
        Id field. The field that names the features in a distance matrix or a weights file. In a file, row numbers
        may do.
    file_values
        The values in the weights file are. GeoDa's GWT files hold distances, which must not be used as weights.
        'automatic': Weights, unless they are the distances; 'weights': Weights; 'ignored': Ignored.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    permutations
        Permutations. If not set: 999 or as many as the correction needs, or the normal approximation where those
        would take many minutes. 0 always uses it. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni).
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: join, observed, expected, variance, z, p, padj, p_normal.
        unlike_joins: Joins between unlike categories.
        expected: Their expected number.
        z_score: Their z-score.
        p_value: Their p-value.
    """

def rasterjoincounts(
    raster: str | PathLike | DataArray,
    band: int = 1,
    *,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'band'] | int = 'automatic',
    distance: float | None = None,
    order: int = 1,
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = False,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    mask: GeoDataFrame | None = None,
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm'] | int = 'holm',
    missing_values: float | Sequence[float] | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Tests whether categories cluster, by counting the neighbors of each pair of categories.

    Clustering shows as more joins within a category, and fewer between unlike ones, than expected.

    The sites are the centres of the cells that have data, at full resolution.

    Parameters
    ----------
    raster
        Raster. Cells that are NoData, NaN or masked are left out. Band scale and offset are applied.
    band
        Band. Two or more categories, as codes or, in a layer, as text.
    neighbors
        Neighbors. Automatic is queen, or a band if you give a distance. Rasters take queen, rook, bishop or a
        distance band. 'automatic': Automatic; 'queen': Queen: share a border or a corner; 'rook': Rook: share a
        border; 'bishop': Bishop: share only a corner; 'band': Within a distance band.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    mask
        Mask polygons. Only cells whose centres lie in these polygons are used.
    permutations
        Permutations. If not set: 999 or as many as the correction needs, or the normal approximation where those
        would take many minutes. 0 always uses it. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni).
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: join, observed, expected, variance, z, p, padj, p_normal.
        unlike_joins: Joins between unlike categories.
        expected: Their expected number.
        z_score: Their z-score.
        p_value: Their p-value.
    """

def kriging(
    layer: GeoDataFrame | DataFrame,
    field: str,
    at: GeoDataFrame | DataFrame | None = None,
    max_points: int | None = None,
    *,
    model: Literal['best_fit', 'spherical', 'exponential', 'gaussian', 'hole_effect', 'linear', 'linear_with_sill', 'nugget', 'matern'] | int = 'best_fit',
    covariates: str | PathLike | DataArray | Sequence[str | PathLike | DataArray] | None = None,
    log: bool = False,
    mask: GeoDataFrame | None = None,
    cell_size: float | None = None,
    zones: GeoDataFrame | None = None,
    threshold: float | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    variogram: str | float | None = None,
    nugget: float | None = None,
    partial_sill: float | None = None,
    range: float | None = None,
    smoothness: float = 1.5,
    second_model: Literal['best_fit', 'spherical', 'exponential', 'gaussian', 'hole_effect', 'linear', 'linear_with_sill', 'matern'] | int = 'best_fit',
    partial_sill2: float | None = None,
    range2: float | None = None,
    extent: Sequence[float] | GeoDataFrame | None = None,
    anisotropy_ratio: float = 1.0,
    anisotropy_axis: float = 0.0,
    max_distance: float | None = None,
    classes: int | None = None,
    breaks: float | Sequence[float] | None = None,
    binning: Literal['equal_width', 'equal_count'] | int = 'equal_width',
    fit_weights: Literal['pairs_over_squared_distance', 'cressie'] | int = 'pairs_over_squared_distance',
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    output: str | PathLike | bool | None = None,
    standard_error: str | PathLike | bool | None = None,
    probability: str | PathLike | bool | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Predicts a surface between the sites by kriging, with its standard error. It can use covariates, and give values
    at places, the means of polygons and the chance of exceeding a threshold.

    Model parameters that you leave empty are fitted. Leave-one-out cross-validation shows how far to trust the map.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        Field. The values to analyse. Numbers stored as text are accepted.
    at
        Places to predict at. A layer in any CRS, or a table with coordinates. Lines and polygons stand for their
        centres. If it has the field too, the predictions are scored against it.
    max_points
        Points for each prediction. The nearest this many are used. 0 uses all, up to 5,000. If not set: all up to
        1,000, else 32. −1 is the same as not set.
    model
        Variogram model. Best fit chooses among spherical, exponential, Gaussian and nugget by cross-validation.
        'best_fit': Best fit; 'spherical': Spherical; 'exponential': Exponential; 'gaussian': Gaussian;
        'hole_effect': Hole effect; 'linear': Linear; 'linear_with_sill': Linear with sill; 'nugget': Nugget;
        'matern': Matérn.
    covariates
        Covariate rasters. Amounts that the field rises or falls with, such as elevation (external drift). Each band
        is read at the cell that holds a point. The variogram model is then that of the residuals.
    log
        Krige the logarithm. For skewed values above 0. The model is then that of the natural logarithms.
        Predictions come back in the field's units, corrected for bias.
    mask
        Mask polygons. Only cells whose centres lie in these polygons are predicted. Points outside them are still
        used.
    cell_size
        Cell size (in the distance units). If not set: 200 cells along the longer side. In longitude and latitude,
        it is a cell's height.
    zones
        Polygons to average over. Each gets its mean, with that mean's error (block kriging).
    threshold
        Threshold. A value of the field, such as a legal limit. Cells, places and polygons get their chance of
        exceeding it.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    variogram
        Whole variogram, as text. The VARIOGRAM that Variogram or Kriging returns, such as “nugget 0.1; spherical
        sill 0.9 range 500 m”. It takes the place of the model's other settings.
    nugget
        Nugget. The semivariance between two sites next to each other. If not set, it is fitted.
    partial_sill
        Partial sill. The rise from the nugget to the sill. If not set, it is fitted.
    range
        Range (in the distance units). The practical range, along the anisotropy axis. If not set, it is fitted.
    smoothness
        Smoothness of the Matérn model. 0.5 gives the exponential model, and a large one comes near the Gaussian. It
        is not fitted.
    second_model
        Second model, added to the first. Adds a second structure to the model, for patterns at two scales.
        'best_fit': None; 'spherical': Spherical; 'exponential': Exponential; 'gaussian': Gaussian; 'hole_effect':
        Hole effect; 'linear': Linear; 'linear_with_sill': Linear with sill; 'matern': Matérn.
    partial_sill2
        Partial sill of the second model. If not set, it is fitted.
    range2
        Range of the second model. In the distance units. If not set, it is fitted.
    extent
        Extent. If not set: the mask's extent, or the sites' with a small margin. Give (west, south, east, north),
        as total_bounds does, or a layer.
    anisotropy_ratio
        Anisotropy ratio. The range along the axis over the range across it. 1 is the same in all directions.
    anisotropy_axis
        Anisotropy axis (degrees from north). The direction of the longest range, clockwise.
    max_distance
        Largest distance (in the distance units). Pairs farther apart are left out. If not set: half the largest
        distance between sites, or less if the classes are not set either and the pattern is fine.
    classes
        Number of distance classes. If not set, Sturges' rule on the number of pairs decides.
    breaks
        Class limits. Such as 0, 100, 250.5. They override the number of classes and the largest distance.
    binning
        Class widths. Classes with equal numbers of pairs have equal power. 'equal_width': Equal width;
        'equal_count': Equal number of pairs.
    fit_weights
        Weights of the fit. Both favour short distances and classes with many pairs. 'pairs_over_squared_distance':
        Pairs / squared distance; 'cressie': Cressie: pairs / squared model value.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    output
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. The predicted value at the centre of
        each cell.
    standard_error
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. The square root of the kriging
        variance, in the field's units.
    probability
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. From 0 to 1, at the centre of each
        cell.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: The predicted value at the centre of each cell.
        standard_error: The square root of the kriging variance, in the field's units.
        cross_validation: The input's features with cv_pred, cv_var, cv_res and cv_z. With LOG, cv_z is that of the
        logarithm.
        predictions: The places with prediction, std_error, the 95% interval from lower to upper, and any p_above.
        zone_means: The polygons with mean, std_error, the 95% interval from lower to upper, and any p_above of the
        mean.
        probability: From 0 to 1, at the centre of each cell.
        rmse: Root mean square error of cross-validation.
        mean_squared_z: Mean squared z of cross-validation.
        merged: Points lost by merging coincident ones.
        used_nugget: Nugget used.
        used_partial_sill: Partial sill used.
        used_range: Range used.
        fitted_model: Name of the model used.
        variogram: The whole model as text, to pass to other tools.
        map_rmse: Root mean square error to expect over the map.
        declustered_mean: Mean of the points, each weighted by the area nearest to it.
    """

def lisa(
    layer: GeoDataFrame | DataFrame,
    field: str,
    population: str | None = None,
    *,
    strata: str | Sequence[str] | None = None,
    name_field: str | None = None,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'nearest', 'band', 'delaunay', 'gabriel', 'file'] | int | Graph | W | spmatrix = 'automatic',
    k: int = 8,
    distance: float | None = None,
    order: int = 1,
    tolerance: float | None = None,
    weights_file: str | PathLike | None = None,
    id_field: str | None = None,
    file_values: Literal['automatic', 'weights', 'ignored'] | int = 'automatic',
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = True,
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    rule: Literal['own', 'geoda', 'arcgis'] | int = 'own',
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm'] | int = 'fdr',
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    stability: bool = False,
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    clusters: bool = False,
    progress: bool | Callable[[float], None] = True,
) -> GeoDataFrame:
    """Maps clusters of high values, clusters of low values, and sites that are unlike their neighbors.

    Each site's local Moran's I gets its exact conditional permutation p-value. By default the map controls the
    false discovery rate, so it marks fewer sites than an uncorrected one.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        Field. The values to analyse. Numbers stored as text are accepted.
    population
        Population. If given, the field holds cases, and their Empirical Bayes standardised rates are analysed.
    strata
        Strata, such as age and sex. For a layer with a row for each district and stratum. A district's rows are
        summed, and its expected cases come from each stratum's overall rate.
    name_field
        Names of the places. The finding names the clearest sites by this field. If not set, a field with a usual
        name is taken.
    neighbors
        Neighbors. Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give
        a file, a distance, or another number of nearest than 8. 'automatic': Automatic; 'queen': Queen: share a
        border or a corner; 'rook': Rook: share a border; 'bishop': Bishop: share only a corner; 'nearest': Nearest
        neighbors; 'band': Within a distance band; 'delaunay': Delaunay triangulation; 'gabriel': Gabriel graph;
        'file': From a weights file. Or a libpysal graph or weights object, or a scipy sparse matrix in the layer's
        row order.
    k
        Number of nearest neighbors. Used for nearest neighbors. All that tie with the last are kept.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    tolerance
        Border tolerance (in the distance units). Borders this close count as shared. If not set: 1 cm, or less for
        tiny polygons.
    weights_file
        Weights file. A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS.
    id_field
        Id field. The field that names the features in a distance matrix or a weights file. In a file, row numbers
        may do.
    file_values
        The values in the weights file are. GeoDa's GWT files hold distances, which must not be used as weights.
        'automatic': Weights, unless they are the distances; 'weights': Weights; 'ignored': Ignored.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    rule
        Test as another program does. GeoDa takes the smaller tail of 999 permutations, and ArcGIS the smaller tail
        of 499. Neither corrects for multiple tests, so both mark sites by chance. Choosing one fills in the
        settings below that you leave open. 'own': No (recommended); 'geoda': As GeoDa; 'arcgis': As ArcGIS.
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni).
    permutations
        Permutations. Best left empty: the p-values are then exact, or with unequal weights and for local Geary come
        from as many draws as the correction needs. A number gives every site that many. 0 uses the normal
        approximation, which marks false spots in counts and skewed values. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    stability
        Check which clusters survive other neighbors. Repeats the test with up to six other reasonable
        neighborhoods, so it takes longer. The column stability is the share of the choices that mark a site, or
        find a cluster.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    clusters
        True returns these in place of the sites. Significant sites of one class that touch, dissolved and labelled,
        the strongest first. With cluster, class, sites, area, mean, names and padj (the smallest), and for counts
        with a baseline observed, expected and ratio.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    GeoDataFrame
        A copy of the layer with more columns. Its attrs hold the summary, warnings and values.
        output: The input's features, styled, with lisa_i, lisa_z, lisa_p, lisa_padj, lisa_class, and the
        scatterplot's axes lisa_std and lisa_lag. The column cluster numbers the clusters.
        clusters: Significant sites of one class that touch, dissolved and labelled, the strongest first. With
        cluster, class, sites, area, mean, names and padj (the smallest), and for counts with a baseline observed,
        expected and ratio.
        significant: Significant sites after correction.
        n: Sites used.
        links: Directed links.
        islands: Sites with no neighbors.
    """

def rasterlisa(
    raster: str | PathLike | DataArray,
    band: int = 1,
    *,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'band'] | int = 'automatic',
    distance: float | None = None,
    order: int = 1,
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = True,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    mask: GeoDataFrame | None = None,
    rule: Literal['own', 'geoda', 'arcgis'] | int = 'own',
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm'] | int = 'fdr',
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    stability: bool = False,
    missing_values: float | Sequence[float] | None = None,
    output: str | PathLike | bool | None = None,
    statistics: str | PathLike | bool | None = None,
    report: str | PathLike | None = None,
    clusters: bool = True,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Maps clusters of high values, clusters of low values, and sites that are unlike their neighbors.

    Each site's local Moran's I gets its exact conditional permutation p-value. By default the map controls the
    false discovery rate, so it marks fewer sites than an uncorrected one.

    The sites are the centres of the cells that have data, at full resolution.

    Parameters
    ----------
    raster
        Raster. Cells that are NoData, NaN or masked are left out. Band scale and offset are applied.
    band
        Band. The band to analyse.
    neighbors
        Neighbors. Automatic is queen, or a band if you give a distance. Rasters take queen, rook, bishop or a
        distance band. 'automatic': Automatic; 'queen': Queen: share a border or a corner; 'rook': Rook: share a
        border; 'bishop': Bishop: share only a corner; 'band': Within a distance band.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    mask
        Mask polygons. Only cells whose centres lie in these polygons are used.
    rule
        Test as another program does. GeoDa takes the smaller tail of 999 permutations, and ArcGIS the smaller tail
        of 499. Neither corrects for multiple tests, so both mark sites by chance. Choosing one fills in the
        settings below that you leave open. 'own': No (recommended); 'geoda': As GeoDa; 'arcgis': As ArcGIS.
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni).
    permutations
        Permutations. Best left empty: the p-values are then exact, or with unequal weights and for local Geary come
        from as many draws as the correction needs. A number gives every site that many. 0 uses the normal
        approximation, which marks false spots in counts and skewed values. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    stability
        Check which clusters survive other neighbors. Repeats the test with up to six other reasonable
        neighborhoods, so it takes longer. The column stability is the share of the choices that mark a site, or
        find a cluster.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    output
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. A styled raster of classes: 0 not
        significant, 1 High-High, 2 Low-Low, 3 High-Low, 4 Low-High; 9 no neighbors.
    statistics
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. Four bands: statistic, z, p and
        adjusted p.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    clusters
        False leaves them out of the outputs. Significant sites of one class that touch, dissolved and labelled, the
        strongest first. With cluster, class, sites, area, mean, names and padj (the smallest), and for counts with
        a baseline observed, expected and ratio.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: A styled raster of classes: 0 not significant, 1 High-High, 2 Low-Low, 3 High-Low, 4 Low-High; 9 no
        neighbors.
        statistics: Four bands: statistic, z, p and adjusted p.
        clusters: Significant sites of one class that touch, dissolved and labelled, the strongest first. With
        cluster, class, sites, area, mean, names and padj (the smallest), and for counts with a baseline observed,
        expected and ratio.
        significant: Significant sites after correction.
        n: Sites used.
        links: Directed links.
        islands: Sites with no neighbors.
    """

def localgeary(
    layer: GeoDataFrame | DataFrame,
    fields: str | Sequence[str],
    *,
    name_field: str | None = None,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'nearest', 'band', 'delaunay', 'gabriel', 'file'] | int | Graph | W | spmatrix = 'automatic',
    k: int = 8,
    distance: float | None = None,
    order: int = 1,
    tolerance: float | None = None,
    weights_file: str | PathLike | None = None,
    id_field: str | None = None,
    file_values: Literal['automatic', 'weights', 'ignored'] | int = 'automatic',
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = True,
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    rule: Literal['own', 'geoda', 'arcgis'] | int = 'own',
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm'] | int = 'fdr',
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    clusters: bool = False,
    progress: bool | Callable[[float], None] = True,
) -> GeoDataFrame:
    """Maps the sites that are unusually like, or unlike, their neighbors in one variable or several.

    Variables are standardised and their squared differences averaged. Unlike LISA, it also finds clusters of
    middling values.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    fields
        Fields. One or more variables.
    name_field
        Names of the places. The finding names the clearest sites by this field. If not set, a field with a usual
        name is taken.
    neighbors
        Neighbors. Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give
        a file, a distance, or another number of nearest than 8. 'automatic': Automatic; 'queen': Queen: share a
        border or a corner; 'rook': Rook: share a border; 'bishop': Bishop: share only a corner; 'nearest': Nearest
        neighbors; 'band': Within a distance band; 'delaunay': Delaunay triangulation; 'gabriel': Gabriel graph;
        'file': From a weights file. Or a libpysal graph or weights object, or a scipy sparse matrix in the layer's
        row order.
    k
        Number of nearest neighbors. Used for nearest neighbors. All that tie with the last are kept.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    tolerance
        Border tolerance (in the distance units). Borders this close count as shared. If not set: 1 cm, or less for
        tiny polygons.
    weights_file
        Weights file. A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS.
    id_field
        Id field. The field that names the features in a distance matrix or a weights file. In a file, row numbers
        may do.
    file_values
        The values in the weights file are. GeoDa's GWT files hold distances, which must not be used as weights.
        'automatic': Weights, unless they are the distances; 'weights': Weights; 'ignored': Ignored.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    rule
        Test as another program does. GeoDa takes the smaller tail of 999 permutations, and ArcGIS the smaller tail
        of 499. Neither corrects for multiple tests, so both mark sites by chance. Choosing one fills in the
        settings below that you leave open. 'own': No (recommended); 'geoda': As GeoDa; 'arcgis': As ArcGIS.
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni).
    permutations
        Permutations. Best left empty: the p-values are then exact, or with unequal weights and for local Geary come
        from as many draws as the correction needs. A number gives every site that many. 0 uses the normal
        approximation, which marks false spots in counts and skewed values. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    clusters
        True returns these in place of the sites. Significant sites of one class that touch, dissolved and labelled,
        the strongest first. With cluster, class, sites, area, mean, names and padj (the smallest), and for counts
        with a baseline observed, expected and ratio.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    GeoDataFrame
        A copy of the layer with more columns. Its attrs hold the summary, warnings and values.
        output: The input's features, styled, with geary_c, geary_z, geary_p, geary_padj and geary_cls. The column
        cluster numbers the clusters.
        clusters: Significant sites of one class that touch, dissolved and labelled, the strongest first. With
        cluster, class, sites, area, mean, names and padj (the smallest), and for counts with a baseline observed,
        expected and ratio.
        significant: Significant sites after correction.
        n: Sites used.
        links: Directed links.
        islands: Sites with no neighbors.
    """

def rasterlocalgeary(
    raster: str | PathLike | DataArray,
    bands: int | Sequence[int] | None = None,
    *,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'band'] | int = 'automatic',
    distance: float | None = None,
    order: int = 1,
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = True,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    mask: GeoDataFrame | None = None,
    rule: Literal['own', 'geoda', 'arcgis'] | int = 'own',
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm'] | int = 'fdr',
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    missing_values: float | Sequence[float] | None = None,
    output: str | PathLike | bool | None = None,
    statistics: str | PathLike | bool | None = None,
    report: str | PathLike | None = None,
    clusters: bool = True,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Maps the sites that are unusually like, or unlike, their neighbors in one variable or several.

    Variables are standardised and their squared differences averaged. Unlike LISA, it also finds clusters of
    middling values.

    The sites are the centres of the cells that have data, at full resolution.

    Parameters
    ----------
    raster
        Raster. Cells that are NoData, NaN or masked are left out. Band scale and offset are applied.
    bands
        Bands. One or more variables. Leave empty for all bands.
    neighbors
        Neighbors. Automatic is queen, or a band if you give a distance. Rasters take queen, rook, bishop or a
        distance band. 'automatic': Automatic; 'queen': Queen: share a border or a corner; 'rook': Rook: share a
        border; 'bishop': Bishop: share only a corner; 'band': Within a distance band.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    mask
        Mask polygons. Only cells whose centres lie in these polygons are used.
    rule
        Test as another program does. GeoDa takes the smaller tail of 999 permutations, and ArcGIS the smaller tail
        of 499. Neither corrects for multiple tests, so both mark sites by chance. Choosing one fills in the
        settings below that you leave open. 'own': No (recommended); 'geoda': As GeoDa; 'arcgis': As ArcGIS.
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni).
    permutations
        Permutations. Best left empty: the p-values are then exact, or with unequal weights and for local Geary come
        from as many draws as the correction needs. A number gives every site that many. 0 uses the normal
        approximation, which marks false spots in counts and skewed values. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    output
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. A styled raster of classes: 0 not
        significant, 1 High-High, 2 Low-Low, 3 other positive, 4 negative, 5 positive (several bands); 9 no
        neighbors.
    statistics
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. Four bands: statistic, z, p and
        adjusted p.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    clusters
        False leaves them out of the outputs. Significant sites of one class that touch, dissolved and labelled, the
        strongest first. With cluster, class, sites, area, mean, names and padj (the smallest), and for counts with
        a baseline observed, expected and ratio.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: A styled raster of classes: 0 not significant, 1 High-High, 2 Low-Low, 3 other positive, 4 negative,
        5 positive (several bands); 9 no neighbors.
        statistics: Four bands: statistic, z, p and adjusted p.
        clusters: Significant sites of one class that touch, dissolved and labelled, the strongest first. With
        cluster, class, sites, area, mean, names and padj (the smallest), and for counts with a baseline observed,
        expected and ratio.
        significant: Significant sites after correction.
        n: Sites used.
        links: Directed links.
        islands: Sites with no neighbors.
    """

def localjoincounts(
    layer: GeoDataFrame | DataFrame,
    field: str,
    category: str | float | None = None,
    *,
    name_field: str | None = None,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'nearest', 'band', 'delaunay', 'gabriel', 'file'] | int | Graph | W | spmatrix = 'automatic',
    k: int = 8,
    distance: float | None = None,
    order: int = 1,
    tolerance: float | None = None,
    weights_file: str | PathLike | None = None,
    id_field: str | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm'] | int = 'fdr',
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    clusters: bool = False,
    progress: bool | Callable[[float], None] = True,
) -> GeoDataFrame:
    """Maps where one category, such as presence, clusters.

    Each site in the category is tested for having more neighbors in it than chance would give. The p-values are
    exact. For a common category, use more neighbors: a few can all be alike by luck.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        Field. Two or more categories, as codes or, in a layer, as text.
    category
        Category. The one to look for. For 0 and 1, or yes and no, it can stay empty.
    name_field
        Names of the places. The finding names the clearest sites by this field. If not set, a field with a usual
        name is taken.
    neighbors
        Neighbors. Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give
        a file, a distance, or another number of nearest than 8. 'automatic': Automatic; 'queen': Queen: share a
        border or a corner; 'rook': Rook: share a border; 'bishop': Bishop: share only a corner; 'nearest': Nearest
        neighbors; 'band': Within a distance band; 'delaunay': Delaunay triangulation; 'gabriel': Gabriel graph;
        'file': From a weights file. Or a libpysal graph or weights object, or a scipy sparse matrix in the layer's
        row order.
    k
        Number of nearest neighbors. Used for nearest neighbors. All that tie with the last are kept.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    tolerance
        Border tolerance (in the distance units). Borders this close count as shared. If not set: 1 cm, or less for
        tiny polygons.
    weights_file
        Weights file. A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS.
    id_field
        Id field. The field that names the features in a distance matrix or a weights file. In a file, row numbers
        may do.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni).
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    clusters
        True returns these in place of the sites. Significant sites of one class that touch, dissolved and labelled,
        the strongest first. With cluster, class, sites, area, mean, names and padj (the smallest), and for counts
        with a baseline observed, expected and ratio.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    GeoDataFrame
        A copy of the layer with more columns. Its attrs hold the summary, warnings and values.
        output: The input's features, styled, with jc_joins (neighbors in the category), jc_z, jc_p, jc_padj and
        jc_class. The column cluster numbers the clusters.
        clusters: Significant sites of one class that touch, dissolved and labelled, the strongest first. With
        cluster, class, sites, area, mean, names and padj (the smallest), and for counts with a baseline observed,
        expected and ratio.
        significant: Significant sites after correction.
        n: Sites used.
        links: Directed links.
        islands: Sites with no neighbors.
    """

def rasterlocaljoincounts(
    raster: str | PathLike | DataArray,
    band: int = 1,
    *,
    category: str | float | None = None,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'band'] | int = 'automatic',
    distance: float | None = None,
    order: int = 1,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    mask: GeoDataFrame | None = None,
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm'] | int = 'fdr',
    missing_values: float | Sequence[float] | None = None,
    output: str | PathLike | bool | None = None,
    statistics: str | PathLike | bool | None = None,
    report: str | PathLike | None = None,
    clusters: bool = True,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Maps where one category, such as presence, clusters.

    Each site in the category is tested for having more neighbors in it than chance would give. The p-values are
    exact. For a common category, use more neighbors: a few can all be alike by luck.

    The sites are the centres of the cells that have data, at full resolution.

    Parameters
    ----------
    raster
        Raster. Cells that are NoData, NaN or masked are left out. Band scale and offset are applied.
    band
        Band. Two or more categories, as codes or, in a layer, as text.
    category
        Category. The one to look for. For 0 and 1, or yes and no, it can stay empty.
    neighbors
        Neighbors. Automatic is queen, or a band if you give a distance. Rasters take queen, rook, bishop or a
        distance band. 'automatic': Automatic; 'queen': Queen: share a border or a corner; 'rook': Rook: share a
        border; 'bishop': Bishop: share only a corner; 'band': Within a distance band.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    mask
        Mask polygons. Only cells whose centres lie in these polygons are used.
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni).
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    output
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. A styled raster of classes: 1
        cluster, 0 in the category but not significant, 8 another category; 9 no neighbors.
    statistics
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. Four bands: statistic, z, p and
        adjusted p.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    clusters
        False leaves them out of the outputs. Significant sites of one class that touch, dissolved and labelled, the
        strongest first. With cluster, class, sites, area, mean, names and padj (the smallest), and for counts with
        a baseline observed, expected and ratio.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: A styled raster of classes: 1 cluster, 0 in the category but not significant, 8 another category; 9
        no neighbors.
        statistics: Four bands: statistic, z, p and adjusted p.
        clusters: Significant sites of one class that touch, dissolved and labelled, the strongest first. With
        cluster, class, sites, area, mean, names and padj (the smallest), and for counts with a baseline observed,
        expected and ratio.
        significant: Significant sites after correction.
        n: Sites used.
        links: Directed links.
        islands: Sites with no neighbors.
    """

def mantel(
    layer: GeoDataFrame | DataFrame,
    fields: str | Sequence[str] | None = None,
    fields2: str | Sequence[str] | None = None,
    control_fields: str | Sequence[str] | None = None,
    partial: bool = False,
    *,
    dissimilarity: Literal['euclidean', 'standardized', 'bray_curtis', 'hellinger', 'jaccard'] | int = 'euclidean',
    correlation: Literal['pearson', 'spearman'] | int = 'pearson',
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    log_distance: bool = False,
    dissimilarity2: Literal['euclidean', 'standardized', 'bray_curtis', 'hellinger', 'jaccard'] | int = 'standardized',
    id_field: str | None = None,
    matrix: DataFrame | None = None,
    matrix_is_similarity: bool = False,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    permutations: int = 999,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Tests whether sites differ more the farther apart they are, or the more they differ in a second set of fields.

    The partial test holds distance, or a third set of fields, fixed. With second fields, the finding allows for the
    autocorrelation of both sets.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    fields
        Fields. The variables to compare the sites by.
    fields2
        Second fields, instead of distance. Such as environmental variables.
    control_fields
        Fields to hold fixed. A partial test that holds these fixed, not distance.
    partial
        Hold distance fixed (partial test). Needs second fields.
    dissimilarity
        Dissimilarity. How different two sites are. Bray-Curtis and Hellinger suit species counts; standardised
        Euclidean suits mixed units. 'euclidean': Euclidean; 'standardized': Standardised Euclidean; 'bray_curtis':
        Bray-Curtis; 'hellinger': Hellinger; 'jaccard': Jaccard (presence or absence).
    correlation
        Correlation. Spearman uses ranks, so it needs no straight-line relation. 'pearson': Pearson; 'spearman':
        Spearman.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    log_distance
        Use the logarithm of distance. For isolation by distance over an area, with FST / (1 − FST) as the ready
        matrix. Along a river or a coast, use plain distance.
    dissimilarity2
        Second dissimilarity. For the second fields and the control fields. 'euclidean': Euclidean; 'standardized':
        Standardised Euclidean; 'bray_curtis': Bray-Curtis; 'hellinger': Hellinger; 'jaccard': Jaccard (presence or
        absence).
    id_field
        Id field. The layer's field that holds the ids of the distance matrix and the ready matrix.
    matrix
        Ready site-by-site matrix. Used instead of the fields: a square or triangular table with ids in its first
        row and column, or three columns (id, id, value).
    matrix_is_similarity
        The matrix holds similarities. Tick this if larger values mean more alike.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    permutations
        Permutations. More give finer p-values. 0 uses the normal approximation.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        statistic: Mantel r.
        z_score: z-score.
        p_value: p-value, normal approximation.
        p_permutation: p-value by permutation.
        n: Sites used.
        p_independent: p-value that the two are unrelated, given each one's own autocorrelation.
        slope: Slope of dissimilarity on distance, or on its logarithm.
        slope_low: Lower confidence limit of the slope.
        slope_high: Upper confidence limit of the slope.
        intercept: Intercept of that line.
    """

def mantelcorrelogram(
    layer: GeoDataFrame | DataFrame,
    fields: str | Sequence[str] | None = None,
    *,
    values: Literal['as_they_are', 'logarithms', 'ranks'] | int = 'as_they_are',
    dissimilarity: Literal['euclidean', 'standardized', 'bray_curtis', 'hellinger', 'jaccard'] | int = 'euclidean',
    correlation: Literal['pearson', 'spearman'] | int = 'pearson',
    max_distance: float | None = None,
    classes: int | None = None,
    breaks: float | Sequence[float] | None = None,
    binning: Literal['equal_width', 'equal_count'] | int = 'equal_width',
    directions: float | Sequence[float] | None = None,
    angle_tolerance: float = 22.5,
    bandwidth: float | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    id_field: str | None = None,
    matrix: DataFrame | None = None,
    matrix_is_similarity: bool = False,
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm', 'progressive'] | int = 'progressive',
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Shows up to what distance sites are alike in many variables at once, such as species counts.

    A positive value means that the sites in a distance class are more alike than the other pairs.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    fields
        Fields. The variables to compare the sites by.
    values
        Values to analyse. Logarithms or ranks keep a few large values from hiding the pattern. If there are zeros,
        1 is added to whole numbers before taking logarithms, and the least positive value to others. Negative
        values need ranks. 'as_they_are': As they are; 'logarithms': Logarithms; 'ranks': Ranks.
    dissimilarity
        Dissimilarity. How different two sites are. Bray-Curtis and Hellinger suit species counts; standardised
        Euclidean suits mixed units. 'euclidean': Euclidean; 'standardized': Standardised Euclidean; 'bray_curtis':
        Bray-Curtis; 'hellinger': Hellinger; 'jaccard': Jaccard (presence or absence).
    correlation
        Correlation. Spearman uses ranks, so it needs no straight-line relation. 'pearson': Pearson; 'spearman':
        Spearman.
    max_distance
        Largest distance (in the distance units). Pairs farther apart are left out. If not set: the largest distance
        between sites, or less if the classes are not set either and the pattern is fine.
    classes
        Number of distance classes. If not set, Sturges' rule on the number of pairs decides.
    breaks
        Class limits. Such as 0, 100, 250.5. They override the number of classes and the largest distance.
    binning
        Class widths. Classes with equal numbers of pairs have equal power. 'equal_width': Equal width;
        'equal_count': Equal number of pairs.
    directions
        Directions (degrees from north). Clockwise, such as 0, 45, 90, 135. Leave empty for all directions together.
    angle_tolerance
        Angle tolerance (degrees). A pair belongs to a direction if it lies within this angle to either side.
    bandwidth
        Bandwidth (in the distance units). If set, a pair must also lie within this distance of the direction's
        line.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    id_field
        Id field. The layer's field that holds the ids of the distance matrix and the ready matrix.
    matrix
        Ready site-by-site matrix. Used instead of the fields: a square or triangular table with ids in its first
        row and column, or three columns (id, id, value).
    matrix_is_similarity
        The matrix holds similarities. Tick this if larger values mean more alike.
    permutations
        Permutations. If not set: 999 or as many as the correction needs. 0 uses the normal approximation. −1 is the
        same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni);
        'progressive': Progressive Bonferroni.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: dist_from, dist_to, distance, pairs, direction, mantel_r, z, p, padj.
        p_global: p-value of the whole correlogram.
        reach: Distance up to which sites are significantly alike.
    """

def rastermantelcorrelogram(
    raster: str | PathLike | DataArray,
    bands: int | Sequence[int] | None = None,
    *,
    values: Literal['as_they_are', 'logarithms', 'ranks'] | int = 'as_they_are',
    dissimilarity: Literal['euclidean', 'standardized', 'bray_curtis', 'hellinger', 'jaccard'] | int = 'euclidean',
    correlation: Literal['pearson', 'spearman'] | int = 'pearson',
    max_distance: float | None = None,
    classes: int | None = None,
    breaks: float | Sequence[float] | None = None,
    binning: Literal['equal_width', 'equal_count'] | int = 'equal_width',
    directions: float | Sequence[float] | None = None,
    angle_tolerance: float = 22.5,
    bandwidth: float | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    mask: GeoDataFrame | None = None,
    sample_size: int = 5000,
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm', 'progressive'] | int = 'progressive',
    missing_values: float | Sequence[float] | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Shows up to what distance sites are alike in many variables at once, such as species counts.

    A positive value means that the sites in a distance class are more alike than the other pairs.

    The sites are the centres of the cells that have data, at full resolution.

    Parameters
    ----------
    raster
        Raster. Cells that are NoData, NaN or masked are left out. Band scale and offset are applied.
    bands
        Bands. The variables to compare the sites by. Leave empty for all bands.
    values
        Values to analyse. Logarithms or ranks keep a few large values from hiding the pattern. If there are zeros,
        1 is added to whole numbers before taking logarithms, and the least positive value to others. Negative
        values need ranks. 'as_they_are': As they are; 'logarithms': Logarithms; 'ranks': Ranks.
    dissimilarity
        Dissimilarity. How different two sites are. Bray-Curtis and Hellinger suit species counts; standardised
        Euclidean suits mixed units. 'euclidean': Euclidean; 'standardized': Standardised Euclidean; 'bray_curtis':
        Bray-Curtis; 'hellinger': Hellinger; 'jaccard': Jaccard (presence or absence).
    correlation
        Correlation. Spearman uses ranks, so it needs no straight-line relation. 'pearson': Pearson; 'spearman':
        Spearman.
    max_distance
        Largest distance (in the distance units). Pairs farther apart are left out. If not set: the largest distance
        between sites, or less if the classes are not set either and the pattern is fine.
    classes
        Number of distance classes. If not set, Sturges' rule on the number of pairs decides.
    breaks
        Class limits. Such as 0, 100, 250.5. They override the number of classes and the largest distance.
    binning
        Class widths. Classes with equal numbers of pairs have equal power. 'equal_width': Equal width;
        'equal_count': Equal number of pairs.
    directions
        Directions (degrees from north). Clockwise, such as 0, 45, 90, 135. Leave empty for all directions together.
    angle_tolerance
        Angle tolerance (degrees). A pair belongs to a direction if it lies within this angle to either side.
    bandwidth
        Bandwidth (in the distance units). If set, a pair must also lie within this distance of the direction's
        line.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    mask
        Mask polygons. Only cells whose centres lie in these polygons are used.
    sample_size
        Most cells to use. Every pair of cells is compared, so a raster with more valid cells than this is sampled
        at random.
    permutations
        Permutations. If not set: 999 or as many as the correction needs. 0 uses the normal approximation. −1 is the
        same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni);
        'progressive': Progressive Bonferroni.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: dist_from, dist_to, distance, pairs, direction, mantel_r, z, p, padj.
        p_global: p-value of the whole correlogram.
        reach: Distance up to which sites are significantly alike.
    """

def moran(
    layer: GeoDataFrame | DataFrame,
    field: str,
    *,
    predictors: str | Sequence[str] | None = None,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'nearest', 'band', 'delaunay', 'gabriel', 'file'] | int | Graph | W | spmatrix = 'automatic',
    k: int = 8,
    distance: float | None = None,
    order: int = 1,
    tolerance: float | None = None,
    weights_file: str | PathLike | None = None,
    id_field: str | None = None,
    file_values: Literal['automatic', 'weights', 'ignored'] | int = 'automatic',
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = True,
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    permutations: int = 999,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Tests whether neighbors are more alike, or less alike, than chance would make them.

    Above its expected value, which is near 0, Moran's I means clustering; below it, a checkerboard. It gives one
    answer for the whole map. To see where the clusters are, use LISA.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        Field. The values to analyse. Numbers stored as text are accepted.
    predictors
        Predictors, to test a model's residuals. Tests what a linear regression on these fields leaves unexplained.
        The field may hold the response, or the residuals of a model with these predictors.
    neighbors
        Neighbors. Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give
        a file, a distance, or another number of nearest than 8. 'automatic': Automatic; 'queen': Queen: share a
        border or a corner; 'rook': Rook: share a border; 'bishop': Bishop: share only a corner; 'nearest': Nearest
        neighbors; 'band': Within a distance band; 'delaunay': Delaunay triangulation; 'gabriel': Gabriel graph;
        'file': From a weights file. Or a libpysal graph or weights object, or a scipy sparse matrix in the layer's
        row order.
    k
        Number of nearest neighbors. Used for nearest neighbors. All that tie with the last are kept.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    tolerance
        Border tolerance (in the distance units). Borders this close count as shared. If not set: 1 cm, or less for
        tiny polygons.
    weights_file
        Weights file. A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS.
    id_field
        Id field. The field that names the features in a distance matrix or a weights file. In a file, row numbers
        may do.
    file_values
        The values in the weights file are. GeoDa's GWT files hold distances, which must not be used as weights.
        'automatic': Weights, unless they are the distances; 'weights': Weights; 'ignored': Ignored.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    permutations
        Permutations. More give finer p-values. 0 uses the normal approximation.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        statistic: Statistic.
        expected: Expected value.
        variance: Variance under randomisation.
        z_score: z-score.
        p_value: p-value, normal approximation.
        p_permutation: p-value by permutation.
        n: Sites used.
        links: Directed links.
        islands: Sites with no neighbors.
        variance_normal: Variance under normality.
        z_normal: z-score under normality.
        p_normal: p-value under normality.
        ci_lower: Lower confidence limit.
        ci_upper: Upper confidence limit.
        detectable_range: With no pattern: the width of the patches that could have been seen.
        detectable_share: The share of the variance at which they would show 4 times in 5.
    """

def rastermoran(
    raster: str | PathLike | DataArray,
    band: int = 1,
    *,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'band'] | int = 'automatic',
    distance: float | None = None,
    order: int = 1,
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = True,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    mask: GeoDataFrame | None = None,
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    missing_values: float | Sequence[float] | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Tests whether neighbors are more alike, or less alike, than chance would make them.

    Above its expected value, which is near 0, Moran's I means clustering; below it, a checkerboard. It gives one
    answer for the whole map. To see where the clusters are, use LISA.

    The sites are the centres of the cells that have data, at full resolution.

    Parameters
    ----------
    raster
        Raster. Cells that are NoData, NaN or masked are left out. Band scale and offset are applied.
    band
        Band. The band to analyse.
    neighbors
        Neighbors. Automatic is queen, or a band if you give a distance. Rasters take queen, rook, bishop or a
        distance band. 'automatic': Automatic; 'queen': Queen: share a border or a corner; 'rook': Rook: share a
        border; 'bishop': Bishop: share only a corner; 'band': Within a distance band.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    mask
        Mask polygons. Only cells whose centres lie in these polygons are used.
    permutations
        Permutations. If not set: 999 or as many as the correction needs, or the normal approximation where those
        would take many minutes. 0 always uses it. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        statistic: Statistic.
        expected: Expected value.
        variance: Variance under randomisation.
        z_score: z-score.
        p_value: p-value, normal approximation.
        p_permutation: p-value by permutation.
        n: Sites used.
        links: Directed links.
        islands: Sites with no neighbors.
        variance_normal: Variance under normality.
        z_normal: z-score under normality.
        p_normal: p-value under normality.
        ci_lower: Lower confidence limit.
        ci_upper: Upper confidence limit.
        detectable_range: With no pattern: the width of the patches that could have been seen.
        detectable_share: The share of the variance at which they would show 4 times in 5.
    """

def multispati(
    layer: GeoDataFrame | DataFrame,
    fields: str | Sequence[str],
    axes: int = 2,
    negative_axes: int = 0,
    scale: bool = True,
    *,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'nearest', 'band', 'delaunay', 'gabriel', 'file'] | int | Graph | W | spmatrix = 'automatic',
    k: int = 8,
    distance: float | None = None,
    order: int = 1,
    tolerance: float | None = None,
    weights_file: str | PathLike | None = None,
    id_field: str | None = None,
    file_values: Literal['automatic', 'weights', 'ignored'] | int = 'automatic',
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = True,
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    permutations: int = 999,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Finds the combinations of many fields that form the strongest spatial patterns.

    Like principal components, but each axis maximises variance times Moran's I.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    fields
        Fields. Two or more numeric fields.
    axes
        Axes to map. How many of the most positively autocorrelated axes to keep.
    negative_axes
        Negative axes to map. How many of the most negatively autocorrelated axes to keep.
    scale
        Standardise the fields. Needed unless all fields have the same units.
    neighbors
        Neighbors. Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give
        a file, a distance, or another number of nearest than 8. 'automatic': Automatic; 'queen': Queen: share a
        border or a corner; 'rook': Rook: share a border; 'bishop': Bishop: share only a corner; 'nearest': Nearest
        neighbors; 'band': Within a distance band; 'delaunay': Delaunay triangulation; 'gabriel': Gabriel graph;
        'file': From a weights file. Or a libpysal graph or weights object, or a scipy sparse matrix in the layer's
        row order.
    k
        Number of nearest neighbors. Used for nearest neighbors. All that tie with the last are kept.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    tolerance
        Border tolerance (in the distance units). Borders this close count as shared. If not set: 1 cm, or less for
        tiny polygons.
    weights_file
        Weights file. A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS.
    id_field
        Id field. The field that names the features in a distance matrix or a weights file. In a file, row numbers
        may do.
    file_values
        The values in the weights file are. GeoDa's GWT files hold distances, which must not be used as weights.
        'automatic': Weights, unless they are the distances; 'weights': Weights; 'ignored': Ignored.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    permutations
        Permutations. More give finer p-values. 0 uses the normal approximation.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: The input's features with each axis's score, ms_1 and so on, and its spatial lag, ms_lag1.
        statistic: Multivariate Moran's I.
        p_permutation: p-value by permutation.
        eigenvalue: The first eigenvalue.
    """

def periodogram(
    raster: str | PathLike | DataArray,
    band: int = 1,
    *,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    mask: GeoDataFrame | None = None,
    trend_degree: int = 1,
    peaks: int = 10,
    alpha: float = 0.05,
    missing_values: float | Sequence[float] | None = None,
    periodogram: str | PathLike | bool | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Finds repeating patterns in a raster, such as dunes, stripes or planting rows, with their wavelength and
    direction.

    The direction is the one across the crests. By default a plane is removed first, since a trend would swamp the
    waves.

    Parameters
    ----------
    raster
        Raster. Cells that are NoData, NaN or masked are left out. Band scale and offset are applied.
    band
        Band. The band to analyse.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    mask
        Mask polygons. Only cells whose centres lie in these polygons are used.
    trend_degree
        Remove a trend of degree. Analyses what is left after a polynomial trend surface of this degree. 0 removes
        nothing, 1 a plane.
    peaks
        Waves to list. The strongest local peaks of the periodogram.
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    periodogram
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. The share of the variance by
        frequency east and north. QGIS draws it over the raster.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: rank, wavelength, direction, share, p.
        periodogram: The share of the variance by frequency east and north. QGIS draws it over the raster.
        wavelength: Wavelength of the strongest wave.
        direction: Its direction.
        share: Its share of the variance.
        p_value: Its p-value against white noise.
        p_background: p-value of the wave that stands out most, against the smooth spectrum around it.
        repeat_wavelength: Wavelength of that wave, if it is significant.
        repeat_direction: Its direction.
    """

def ratemoran(
    layer: GeoDataFrame | DataFrame,
    field: str,
    population: str,
    *,
    method: Literal['empirical_bayes', 'oden', 'constant_risk', 'waldhoer'] | int = 'empirical_bayes',
    strata: str | Sequence[str] | None = None,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'nearest', 'band', 'delaunay', 'gabriel', 'file'] | int | Graph | W | spmatrix = 'automatic',
    k: int = 8,
    distance: float | None = None,
    order: int = 1,
    tolerance: float | None = None,
    weights_file: str | PathLike | None = None,
    id_field: str | None = None,
    file_values: Literal['automatic', 'weights', 'ignored'] | int = 'automatic',
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = True,
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    permutations: int = 999,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Tests whether a rate is clustered, allowing for the noisier rates of small populations.

    The Empirical Bayes index tests the spatial pattern alone. Oden's I*pop tests for any departure from one common
    risk, within regions or between neighbors, so it also responds to risks that differ at random. Waller's
    constant-risk I and Waldhör's test ask whether neighbors are more alike than one common risk would make them:
    the first in their excess of cases, the second in their raw rates.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        Cases. The number of cases or events, not a rate.
    population
        Population. The number at risk. Regions where it is 0 are left out.
    method
        Method. The Empirical Bayes index suits most studies. 'empirical_bayes': Empirical Bayes index; 'oden':
        Oden's I*pop; 'constant_risk': Waller's constant-risk I; 'waldhoer': Waldhör's test.
    strata
        Strata, such as age and sex. For a layer with a row for each district and stratum. A district's rows are
        summed, and its expected cases come from each stratum's overall rate.
    neighbors
        Neighbors. Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give
        a file, a distance, or another number of nearest than 8. 'automatic': Automatic; 'queen': Queen: share a
        border or a corner; 'rook': Rook: share a border; 'bishop': Bishop: share only a corner; 'nearest': Nearest
        neighbors; 'band': Within a distance band; 'delaunay': Delaunay triangulation; 'gabriel': Gabriel graph;
        'file': From a weights file. Or a libpysal graph or weights object, or a scipy sparse matrix in the layer's
        row order.
    k
        Number of nearest neighbors. Used for nearest neighbors. All that tie with the last are kept.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    tolerance
        Border tolerance (in the distance units). Borders this close count as shared. If not set: 1 cm, or less for
        tiny polygons.
    weights_file
        Weights file. A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS.
    id_field
        Id field. The field that names the features in a distance matrix or a weights file. In a file, row numbers
        may do.
    file_values
        The values in the weights file are. GeoDa's GWT files hold distances, which must not be used as weights.
        'automatic': Weights, unless they are the distances; 'weights': Weights; 'ignored': Ignored.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    permutations
        Permutations. More give finer p-values. 0 uses the normal approximation.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        statistic: Statistic.
        expected: Expected value.
        variance: Variance under randomisation.
        z_score: z-score.
        p_value: p-value, normal approximation.
        p_permutation: p-value by permutation.
        n: Sites used.
        links: Directed links.
        islands: Sites with no neighbors.
    """

def regression(
    layer: GeoDataFrame | DataFrame,
    field: str,
    predictors: str | Sequence[str] | None = None,
    block_field: str | None = None,
    log: bool = False,
    *,
    family: Literal['normal', 'poisson', 'binomial'] | int = 'normal',
    exposure: str | None = None,
    name_field: str | None = None,
    model: Literal['compare_all', 'ols', 'lag', 'sar', 'car', 'exponential', 'gaussian', 'random_blocks', 'durbin'] | int = 'compare_all',
    at: GeoDataFrame | DataFrame | None = None,
    covariates: str | PathLike | DataArray | Sequence[str | PathLike | DataArray] | None = None,
    strata: str | Sequence[str] | None = None,
    squared: str | Sequence[str] | None = None,
    fit_nugget: bool = True,
    reml: bool = False,
    alpha: float = 0.05,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'nearest', 'band', 'delaunay', 'gabriel', 'file'] | int | Graph | W | spmatrix = 'automatic',
    k: int = 8,
    distance: float | None = None,
    order: int = 1,
    tolerance: float | None = None,
    weights_file: str | PathLike | None = None,
    id_field: str | None = None,
    file_values: Literal['automatic', 'weights', 'ignored'] | int = 'automatic',
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = True,
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    surface: str | PathLike | bool | None = None,
    standard_error: str | PathLike | bool | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Relates measurements, counts or presence to predictors, with tests that allow for autocorrelation.

    If unsure, leave the model at “Compare all”: it picks one, and says which conclusions depend on that choice. It
    also predicts at other places and as a surface. With no predictors, it smooths a map of rates.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        Response. The variable to explain.
    predictors
        Predictors. Text becomes a dummy for each category but the first, unless it spells measurements.
    block_field
        Blocks. For random blocks: the field that names each site's block.
    log
        Use log(response + 1). For skewed values. The Poisson family suits counts better.
    family
        Kind of response. Poisson gives rate ratios and binomial odds ratios, each with a map of the smoothed risk.
        'normal': Normal: measurements; 'poisson': Poisson: counts; 'binomial': Binomial: presence, or successes out
        of trials.
    exposure
        Exposure or trials. For Poisson: the population, area, effort or expected count, not its logarithm. For
        binomial: the number of trials; leave it empty for 0 and 1.
    name_field
        Names of the places. The finding says by this field where the risk is raised.
    model
        Model. “Compare all” reports the model with the lowest AIC, or the exponential one if no other is clearly
        better. Let the process decide too. Spatial error (SAR) and CAR suit unmeasured, patchy causes. The lag
        model suits a response that spreads, and Durbin's predictors that act on the neighbors. The exponential and
        Gaussian models need no neighbors. Counts and presence take independent errors (the plain GLM), CAR, or for
        up to 3,000 sites those two. 'compare_all': Compare all; 'ols': Independent errors (OLS); 'lag': Spatial lag
        (AR); 'sar': Spatial error: simultaneous autoregressive (SAR); 'car': Conditional autoregressive errors
        (CAR); 'exponential': Exponential errors; 'gaussian': Gaussian errors; 'random_blocks': Random blocks;
        'durbin': Spatial Durbin.
    at
        Places to predict at. A layer in any CRS, or a table with coordinates, that has the predictors, unless
        rasters give them. If it has the response too, the predictions are scored against it.
    covariates
        Rasters of the predictors. For a predicted surface, on the first raster's grid. Bands are matched to the
        predictors by name, or else in order.
    strata
        Strata, such as age and sex. For a layer with a row for each district and stratum. A district's rows are
        summed, and its expected cases come from each stratum's overall rate.
    squared
        Predictors to square as well. For a curved relation, such as an optimum. The square is taken about the
        rounded mean.
    fit_nugget
        Fit a nugget. A share of the variance that is not spatial: in exponential and Gaussian errors, and in every
        spatial model of counts, where it takes overdispersion.
    reml
        Restricted likelihood (REML). For exponential, Gaussian and block errors. Less biased, but its AIC does not
        compare predictors.
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    neighbors
        Neighbors. Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give
        a file, a distance, or another number of nearest than 8. 'automatic': Automatic; 'queen': Queen: share a
        border or a corner; 'rook': Rook: share a border; 'bishop': Bishop: share only a corner; 'nearest': Nearest
        neighbors; 'band': Within a distance band; 'delaunay': Delaunay triangulation; 'gabriel': Gabriel graph;
        'file': From a weights file. Or a libpysal graph or weights object, or a scipy sparse matrix in the layer's
        row order.
    k
        Number of nearest neighbors. Used for nearest neighbors. All that tie with the last are kept.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    tolerance
        Border tolerance (in the distance units). Borders this close count as shared. If not set: 1 cm, or less for
        tiny polygons.
    weights_file
        Weights file. A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS.
    id_field
        Id field. The field that names the features in a distance matrix or a weights file. In a file, row numbers
        may do.
    file_values
        The values in the weights file are. GeoDa's GWT files hold distances, which must not be used as weights.
        'automatic': Weights, unless they are the distances; 'weights': Weights; 'ignored': Ignored.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    surface
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. The response at the centre of each
        cell; for counts and presence, the rate or probability.
    standard_error
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. In the surface's units. It includes
        the error of the coefficients.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: The input's features with reg_fit, reg_res and reg_std, the standardised residual after the spatial
        part. For counts and presence also reg_risk, the smoothed rate or probability; its interval reg_lower to
        reg_upper, its ratio to the overall risk reg_rr, and its class reg_bin; and reg_field, the spatial field.
        Rows with no response get the columns of the predictions.
        coefficients: term, estimate, std_error, statistic, p, model. For counts and presence also the rate or odds
        ratio for one unit: ratio, lower, upper.
        impacts: term, direct, indirect, total, their standard errors se_direct, se_indir and se_total, and model.
        Only the lag and Durbin models have indirect impacts.
        predictions: The places with reg_pred, its standard error reg_se, and the interval reg_pr_lo to reg_pr_hi.
        For counts these are of the expected count, or of the rate or probability if the places have no exposure.
        surface: The response at the centre of each cell; for counts and presence, the rate or probability.
        standard_error: In the surface's units. It includes the error of the coefficients.
        spatial_parameter: ρ, or the correlation within blocks. The exponential model's range is 3ρ, and the
        Gaussian's √3 ρ.
        nugget_share: The nugget's share of the error variance.
        log_likelihood: Log-likelihood.
        aic: AIC.
        likelihood_ratio: Likelihood ratio against independent errors.
        residual_moran_z: z of Moran's I of the residuals.
        model_number: Number of the model reported.
        r_squared: R², or a spatial model's pseudo-R².
        breusch_pagan_p: p of Koenker's Breusch-Pagan test of even spread.
        jarque_bera_p: p of the Jarque-Bera test of normal errors.
        condition_number: Condition number of the predictors.
        field_variance: Variance of the field, for counts and presence.
        p_field: p of the field, for counts and presence.
    """

def ripley(
    layer: GeoDataFrame | DataFrame,
    boundary: GeoDataFrame | None = None,
    *,
    network: GeoDataFrame | None = None,
    case_field: str | None = None,
    category: str | float | None = None,
    time_field: str | None = None,
    time_lag: float | None = None,
    areas: GeoDataFrame | None = None,
    population: str | None = None,
    count_field: str | None = None,
    snap_distance: float | None = None,
    max_distance: float | None = None,
    classes: int | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    permutations: int | None = None,
    seed: int = 12345,
    alpha: float = 0.05,
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Tests whether events cluster or keep apart, and up to what distance.

    Give the study area if you have it. In place of an even spread, the events can be compared with streets,
    controls, a population or their own past. One test covers all the distances.

    Parameters
    ----------
    layer
        Events. A point for each tree, nest, case or crime, or a table of their coordinates. No field is needed.
    boundary
        Study area. Where events could have been recorded. If not set, it is the events' convex hull, slightly
        widened.
    network
        Streets or rivers. Distances run along them, and chance spreads the events along them. Lines join at shared
        vertices and where an end meets a line, but not where they merely cross, as on a bridge.
    case_field
        Field that tells cases from controls. Compares the events of one category with all the others: cases with
        controls, one crime with another, or one year with another.
    category
        Value that marks a case. For 0 and 1, or yes and no, it can stay empty.
    time_field
        Date or time. Asks whether events that are near in time are also near in space, as by contagion.
    time_lag
        Near in time is within. In days, or in the field's own numbers if they are no dates. If not set, it takes in
        3% of the pairs or more.
    areas
        Areas with a population. Districts, which together are the study area.
    population
        Population of the areas. Those at risk in each area. Chance then spreads the events as they are.
    count_field
        Count field. For rows that stand for several events, such as the birds in a flock. If not set, each row is
        one event.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    max_distance
        Largest distance (in the distance units). Pairs farther apart are left out. If not set: about a quarter of
        the study area's width, or less among many events.
    classes
        Number of distances. Equal steps up to the largest distance. If not set, 50.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    permutations
        Simulated maps. If not set: 999, or 199 among many events. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: distance, k, l = √(k/π) − distance, and g, the pair correlation. lower and upper are the global
        envelope of l, and expected is l by chance.
        p_global: p-value of the whole curve.
        reach: Distance up to which events cluster, or else keep apart.
        verdict: clustered, regular, both or random.
        p_adjusted: p-value after allowing for a rival cause of clustering, such as a gradient.
        n: Events, or cases, used.
    """

def scan(
    layer: GeoDataFrame | DataFrame,
    field: str | None = None,
    population: str | None = None,
    *,
    case_field: str | None = None,
    category: str | float | None = None,
    time_field: str | None = None,
    time_step: str | float | None = None,
    recent: bool = False,
    start: str | float | None = None,
    end: str | float | None = None,
    boundary: GeoDataFrame | None = None,
    cell_size: float | None = None,
    cell_shape: Literal['hexagon', 'square'] | int = 'hexagon',
    areas: GeoDataFrame | None = None,
    area_baseline: Literal['automatic', 'area', 'counts'] | int = 'automatic',
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    traffic: str | None = None,
    count_field: str | None = None,
    strata: str | Sequence[str] | None = None,
    max_share: float = 0.5,
    max_distance: float | None = None,
    scan_for: Literal['high', 'low', 'both'] | int = 'high',
    name_field: str | None = None,
    permutations: int = 999,
    seed: int = 12345,
    alpha: float = 0.05,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Finds the places, and with dates the periods, that have the clearest excess of cases, and tests each.

    It tries circles of every size, and allows for having tried so many. Give cases with a population, or events:
    alone they are compared with the area, with a case field with their controls, and with times with their past.

    Parameters
    ----------
    layer
        Layer. Districts with cases and a population, or a point for each event, or a table with coordinates.
    field
        Cases (not for events). The number of cases in each row, with a population or a time field. Leave empty for
        events.
    population
        Population. Those at risk, or the expected cases: a field of the layer, or for events one of the areas.
    case_field
        Field that tells cases from controls. Compares the events of one category with all the others: cases with
        controls, one crime with another, or one year with another.
    category
        Value that marks a case. For 0 and 1, or yes and no, it can stay empty.
    time_field
        Time field. Looks for outbreaks: places that had more than their usual share of the events for a while.
    time_step
        Time step. Such as “1 month” or “2 weeks”. If not set, it is the longest usual step that gives ten.
    recent
        Only clusters that are still going on. For surveillance: only periods that reach the last time step are
        tried.
    start
        The records start on. Such as 2020-01-01, 2020-01 or 2020. Earlier rows are left out. If not set, it is
        judged from the first times.
    end
        The records end on. That day, month or year is included. Later rows are left out. If not set, it is judged
        from the last times.
    boundary
        Study area. Where events could have been recorded. If not set, it is the events' convex hull, slightly
        widened.
    cell_size
        Cell size (in the distance units). From centre to centre, or the length of a stretch of street. If not set,
        it follows from the area and the number of events.
    cell_shape
        Cell shape. Either way, whole cells are equal on the ground. 'hexagon': Hexagons; 'square': Squares.
    areas
        Areas to count in. Districts or plots of your own, in place of cells.
    area_baseline
        Without a population, compare areas with. Automatic compares equal areas with their area, and refuses
        unequal ones. 'automatic': Automatic; 'area': Their area; 'counts': The other areas' counts.
    network
        Streets or rivers. Events are then counted on stretches of these lines. Circles stay round. Lines join at
        shared vertices and where an end meets a line, but not where they merely cross, as on a bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    traffic
        Traffic on the lines. Vehicles, walkers or survey visits. Events are then expected in proportion to length
        times traffic.
    count_field
        Count field. For rows that stand for several events, such as the birds in a flock. If not set, each row is
        one event.
    strata
        Strata, such as age and sex. For a layer with a row for each district and stratum. A district's rows are
        summed, and its expected cases come from each stratum's overall rate.
    max_share
        Largest cluster, as a share. Of the population, the area or the events. 0.5 is half. A smaller share gives
        smaller, separate clusters.
    max_distance
        Largest radius (in the distance units). If not set, only the share limits a circle.
    scan_for
        Look for clusters of. Looking for both makes each harder to find. 'high': More cases than expected; 'low':
        Fewer cases than expected; 'both': Both.
    name_field
        Names of the places. The finding names the clearest sites by this field. If not set, a field with a usual
        name is taken.
    permutations
        Simulated maps. More give finer p-values.
    seed
        Random seed. The same seed gives the same result on the same data.
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: The features, or the cells, areas or stretches that hold the events, styled. Those in a significant
        cluster have its number in cluster, its ratio in scan_ratio, and its class in scan_class.
        clusters: The significant clusters, most likely first, or at least the three likeliest. With cluster, class,
        sites, area, mean (cases in a site), names, observed, expected, their ratio, llr (log-likelihood ratio), p,
        p_patch, radius, start and end.
        statistic: The largest log-likelihood ratio.
        p_value: p-value of the most likely cluster.
        p_patch: With a population: p-value of the strongest patch, among risks that differ at random.
        significant: Significant clusters.
        n: Sites used.
    """

def screen(
    layer: GeoDataFrame | DataFrame,
    fields: str | Sequence[str] | None = None,
    group_field: str | None = None,
    *,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'nearest', 'band', 'delaunay', 'gabriel', 'file'] | int | Graph | W | spmatrix = 'automatic',
    k: int = 8,
    distance: float | None = None,
    order: int = 1,
    tolerance: float | None = None,
    weights_file: str | PathLike | None = None,
    id_field: str | None = None,
    file_values: Literal['automatic', 'weights', 'ignored'] | int = 'automatic',
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = True,
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    described: int | None = None,
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm'] | int = 'fdr',
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Finds which of many fields, bands or groups have a spatial pattern, and ranks them by Moran's I.

    The tests are corrected together. The patterns also get their reach, and their numbers of sites in high and low
    clusters.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    fields
        Fields. Leave empty for all numeric fields but ids and coordinates. Each may have gaps.
    group_field
        Groups. Such as a species, a year or a region. Each field is tested in each group, among that group's sites
        alone.
    neighbors
        Neighbors. Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give
        a file, a distance, or another number of nearest than 8. 'automatic': Automatic; 'queen': Queen: share a
        border or a corner; 'rook': Rook: share a border; 'bishop': Bishop: share only a corner; 'nearest': Nearest
        neighbors; 'band': Within a distance band; 'delaunay': Delaunay triangulation; 'gabriel': Gabriel graph;
        'file': From a weights file. Or a libpysal graph or weights object, or a scipy sparse matrix in the layer's
        row order.
    k
        Number of nearest neighbors. Used for nearest neighbors. All that tie with the last are kept.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    tolerance
        Border tolerance (in the distance units). Borders this close count as shared. If not set: 1 cm, or less for
        tiny polygons.
    weights_file
        Weights file. A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS.
    id_field
        Id field. The field that names the features in a distance matrix or a weights file. In a file, row numbers
        may do.
    file_values
        The values in the weights file are. GeoDa's GWT files hold distances, which must not be used as weights.
        'automatic': Weights, unless they are the distances; 'weights': Weights; 'ignored': Ignored.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    described
        Patterns to describe. So many of the strongest get a reach and counts of sites in clusters, which take far
        longer than the test. If not set: 60,000 divided by the number of sites, and at least 6. −1 is the same as
        not set.
    permutations
        Permutations. Best left empty: each variable then gets as many as its verdict needs. 0 uses the normal
        approximation, which finds false patterns in rare counts. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni).
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: A row for each variable, by falling Moran's I: field, group, n, moran_i, z, p and padj. Patterns
        also have reach, as in the correlogram, and high and low, their sites in LISA's clusters.
        significant: Variables with a pattern, after correction.
    """

def rasterscreen(
    raster: str | PathLike | DataArray,
    bands: int | Sequence[int] | None = None,
    *,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'band'] | int = 'automatic',
    distance: float | None = None,
    order: int = 1,
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = True,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    mask: GeoDataFrame | None = None,
    described: int | None = None,
    permutations: int | None = None,
    seed: int = 12345,
    alternative: Literal['two_sided', 'positive', 'negative', 'smaller_tail'] | int = 'two_sided',
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm'] | int = 'fdr',
    missing_values: float | Sequence[float] | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Finds which of many fields, bands or groups have a spatial pattern, and ranks them by Moran's I.

    The tests are corrected together. The patterns also get their reach, and their numbers of sites in high and low
    clusters.

    The sites are the centres of the cells that have data, at full resolution.

    Parameters
    ----------
    raster
        Raster. Cells that are NoData, NaN or masked are left out. Band scale and offset are applied.
    bands
        Bands. Leave empty for all bands. Each may have gaps.
    neighbors
        Neighbors. Automatic is queen, or a band if you give a distance. Rasters take queen, rook, bishop or a
        distance band. 'automatic': Automatic; 'queen': Queen: share a border or a corner; 'rook': Rook: share a
        border; 'bishop': Bishop: share only a corner; 'band': Within a distance band.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    mask
        Mask polygons. Only cells whose centres lie in these polygons are used.
    described
        Patterns to describe. So many of the strongest get a reach and counts of sites in clusters, which take far
        longer than the test. If not set: 60,000 divided by the number of sites, and at least 6. −1 is the same as
        not set.
    permutations
        Permutations. Best left empty: each variable then gets as many as its verdict needs. 0 uses the normal
        approximation, which finds false patterns in rare counts. −1 is the same as not set.
    seed
        Random seed. The same seed gives the same result on the same data.
    alternative
        Alternative hypothesis. Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it
        rejects twice as often as the level says. 'two_sided': Two-sided; 'positive': Positive; 'negative':
        Negative; 'smaller_tail': Smaller tail (as GeoDa).
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni).
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: A row for each variable, by falling Moran's I: field, group, n, moran_i, z, p and padj. Patterns
        also have reach, as in the correlogram, and high and low, their sites in LISA's clusters.
        significant: Variables with a pattern, after correction.
    """

def simulate(
    layer: GeoDataFrame | DataFrame | None = None,
    count: int = 1,
    seed: int = 12345,
    *,
    extent: Sequence[float] | GeoDataFrame | None = None,
    cell_size: float | None = None,
    model: Literal['spherical', 'exponential', 'gaussian', 'hole_effect', 'nugget', 'matern'] | int = 'exponential',
    nugget: float = 0,
    partial_sill: float = 1,
    range: float | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    anisotropy_ratio: float = 1.0,
    anisotropy_axis: float = 0.0,
    smoothness: float = 1.5,
    variogram: str | float | None = None,
    crs: str | int | CRS | None = None,
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    output_raster: str | PathLike | bool | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> GeoDataFrame | Result:
    """Makes random surfaces with mean 0 and a variogram that you give, on a grid or at the features of a layer.

    Use them as null models, to plan a survey, or to see what autocorrelation alone can look like. Give either an
    extent, for a raster, or a layer.

    Parameters
    ----------
    layer
        Layer, instead of a grid. Simulates at these points or centroids.
    count
        Number of fields. Each becomes a band, or a column sim_1, sim_2 and so on.
    seed
        Random seed. The same seed gives the same result on the same data.
    extent
        Extent. The area of the grid. Give (west, south, east, north), as total_bounds does, or a layer.
    cell_size
        Cell size (in the distance units). If not set: 200 cells along the longer side. In longitude and latitude,
        it is a cell's height.
    model
        Variogram model. Only models that have a sill and are valid in the plane. 'spherical': Spherical;
        'exponential': Exponential; 'gaussian': Gaussian; 'hole_effect': Hole effect; 'nugget': Nugget; 'matern':
        Matérn.
    nugget
        Nugget. The semivariance between two sites next to each other.
    partial_sill
        Partial sill. The rise from the nugget to the sill.
    range
        Range (in the distance units). The practical range, along the anisotropy axis.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    anisotropy_ratio
        Anisotropy ratio. The range along the axis over the range across it. 1 is the same in all directions.
    anisotropy_axis
        Anisotropy axis (degrees from north). The direction of the longest range, clockwise.
    smoothness
        Smoothness of the Matérn model. 0.5 gives the exponential model, and a large one comes near the Gaussian. It
        is not fitted.
    variogram
        Whole variogram, as text. The VARIOGRAM that Variogram or Kriging returns, such as “nugget 0.1; spherical
        sill 0.9 range 500 m”. It takes the place of the model's other settings.
    crs
        CRS of the grid. If not set: the extent's.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    output_raster
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. Written if an extent is given.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    GeoDataFrame | Result
        With summary, warnings and figures. Its outputs and values are:
        output_raster: Written if an extent is given.
        output: Written if a layer is given.
        mean_variance: Mean variance of the fields.
    """

def splinecorrelogram(
    layer: GeoDataFrame | DataFrame,
    fields: str | Sequence[str],
    df: float | None = None,
    max_distance: float | None = None,
    bootstraps: int = 999,
    *,
    values: Literal['as_they_are', 'logarithms', 'ranks'] | int = 'as_they_are',
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    id_field: str | None = None,
    seed: int = 12345,
    alpha: float = 0.05,
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Shows correlation as a smooth curve over distance, with a confidence envelope and no classes to choose.

    The curve first crosses 0 where sites are no more alike than any two in the area. For time series, the synchrony
    tool draws the curve without centring it, beside the regional mean.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    fields
        Fields. One field; or three or more, over which the sites are correlated.
    df
        Degrees of freedom. More let the curve bend more. If not set: the root of the number of sites, or fewer.
    max_distance
        Largest distance (in the distance units). Pairs farther apart are left out. If not set: the largest distance
        between sites, or less if the pattern is fine.
    bootstraps
        Bootstrap samples. For the envelope. 0 gives none.
    values
        Values to analyse. Logarithms or ranks keep a few large values from hiding the pattern. If there are zeros,
        1 is added to whole numbers before taking logarithms, and the least positive value to others. Negative
        values need ranks. 'as_they_are': As they are; 'logarithms': Logarithms; 'ranks': Ranks.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    id_field
        Id field. The layer's field that holds the distance matrix's ids.
    seed
        Random seed. The same seed gives the same result on the same data.
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: distance, corr, and the envelope's lower and upper.
        x_intercept: Distance where the curve first crosses 0.
        y_intercept: Correlation at distance 0.
        p_structure: p-value that near sites are no more alike than far ones.
    """

def survey(
    layer: GeoDataFrame | DataFrame | None = None,
    field: str | None = None,
    *,
    mask: GeoDataFrame | None = None,
    variogram: str | float | None = None,
    spacings: float | Sequence[float] | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    model: Literal['best_fit', 'spherical', 'exponential', 'gaussian', 'hole_effect', 'nugget', 'matern'] | int = 'best_fit',
    nugget: float | None = None,
    partial_sill: float | None = None,
    range: float | None = None,
    smoothness: float = 1.5,
    second_model: Literal['best_fit', 'spherical', 'exponential', 'gaussian', 'hole_effect', 'linear', 'linear_with_sill', 'matern'] | int = 'best_fit',
    partial_sill2: float | None = None,
    range2: float | None = None,
    anisotropy_ratio: float = 1.0,
    anisotropy_axis: float = 0.0,
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Tells how many plots a survey needs and how far apart, from a pilot or a variogram.

    It gives the pilot's effective sample size, its mean with an interval, and the spacing at which plots are
    independent. A table has the map's error and the power to show the pattern, by spacing and by plot size.

    Parameters
    ----------
    layer
        Pilot sites. The sites of a first survey. Without them, give a variogram and a study area.
    field
        Field. The pilot's values. Without them, give the whole variogram.
    mask
        Study area. The polygons that the survey is to cover. If not set: the pilot's districts, or its hull.
    variogram
        Whole variogram, as text. The VARIOGRAM that Variogram or Kriging returns, such as “nugget 0.1; spherical
        sill 0.9 range 500 m”. It takes the place of the model's other settings.
    spacings
        Spacings to compare. In the distance units, such as 50, 100, 200. If not set: round ones, for about 12 to
        2,000 sites or more.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    model
        Variogram model. Best fit is the model that kriging would choose. 'best_fit': Best fit; 'spherical':
        Spherical; 'exponential': Exponential; 'gaussian': Gaussian; 'hole_effect': Hole effect; 'nugget': Nugget;
        'matern': Matérn.
    nugget
        Nugget. The semivariance between two sites next to each other. If not set, it is fitted.
    partial_sill
        Partial sill. The rise from the nugget to the sill. If not set, it is fitted.
    range
        Range (in the distance units). The practical range, along the anisotropy axis. If not set, it is fitted.
    smoothness
        Smoothness of the Matérn model. 0.5 gives the exponential model, and a large one comes near the Gaussian. It
        is not fitted.
    second_model
        Second model, added to the first. Adds a second structure to the model, for patterns at two scales.
        'best_fit': None; 'spherical': Spherical; 'exponential': Exponential; 'gaussian': Gaussian; 'hole_effect':
        Hole effect; 'linear': Linear; 'linear_with_sill': Linear with sill; 'matern': Matérn.
    partial_sill2
        Partial sill of the second model. If not set, it is fitted.
    range2
        Range of the second model. In the distance units. If not set, it is fitted.
    anisotropy_ratio
        Anisotropy ratio. The range along the axis over the range across it. 1 is the same in all directions.
    anisotropy_axis
        Anisotropy axis (degrees from north). The direction of the longest range, clockwise.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: A row for each spacing: sites, the map's std_error, and the power of Moran's I. error_x4, power_x4,
        error_x16 and power_x16 are for plots of 4 and 16 times the area.
        effective_n: Effective sample size.
        area_mean: Mean over the study area.
        area_mean_lower: Mean over the study area: lower 95% limit.
        area_mean_upper: Mean over the study area: upper 95% limit.
        mean: Mean of a wider region, by generalised least squares.
        mean_lower: Mean of a wider region, by generalised least squares: lower 95% limit.
        mean_upper: Mean of a wider region, by generalised least squares: upper 95% limit.
        independent_spacing: Spacing from which plots are independent.
        sufficient_spacing: Widest of the spacings that shows the pattern 4 times in 5.
        variogram: The whole model as text, to pass to other tools.
    """

def synchrony(
    layer: GeoDataFrame | DataFrame,
    fields: str | Sequence[str] | None = None,
    fields2: str | Sequence[str] | None = None,
    time_field: str | None = None,
    site_field: str | None = None,
    *,
    field: str | None = None,
    effort: str | Sequence[str] | None = None,
    field2: str | None = None,
    effort2: str | Sequence[str] | None = None,
    log: bool = False,
    deseason: bool = True,
    detrend: bool = False,
    prewhiten: bool = False,
    max_distance: float | None = None,
    classes: int | None = None,
    breaks: float | Sequence[float] | None = None,
    binning: Literal['equal_width', 'equal_count'] | int = 'equal_width',
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    min_overlap: int = 5,
    trials: int = 1000,
    df: float | None = None,
    bootstraps: int = 499,
    seed: int = 12345,
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm', 'progressive'] | int = 'holm',
    permutations: int = 999,
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Tests up to what distance sites rise and fall together over time.

    Each pair of sites is correlated over the times both have. Each class is tested by trials that use every site
    once, and a smooth curve is set beside the regional mean. With a second series, the two are cross-correlated,
    also within each site, and a test asks whether their own curves differ. A season is found and removed first.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    fields
        Wide form: fields, one for each time. For a layer with one row for each site. Dates in their names put them
        in order. Leave the long form empty.
    fields2
        Second series, wide form: a field for each time. A second series to cross-correlate and compare with, with
        as many times as the first.
    time_field
        Long form: date or time. For a layer with a row for each site and time: a number or a date. If the year,
        month and day have a field each, choose the finest. Leave the wide form empty.
    site_field
        Site field. Long form: names the sites. If not set, rows at one position are one site.
    field
        Long form: values. Long form: the value at that site and time.
    effort
        Effort, such as hours or traps. The values are divided by it, or a shared change of effort looks like
        synchrony. One field in the long form, and one for each time in the wide form.
    field2
        Second series, long form: the value field. A second series to cross-correlate and compare with, with as many
        times as the first.
    effort2
        Second series: effort. If not set, the second series is not divided.
    log
        Take log(value + 1). Usual for counts, whose variance grows with their mean.
    deseason
        Remove each site's season, if there is one. A shared season otherwise looks like synchrony. Yearly series
        are left as they are.
    detrend
        Remove each site's linear trend. A shared long-term trend otherwise looks like synchrony.
    prewhiten
        Remove what each value carries over from the last. Prewhitening: correlates the residuals of each site's
        first-order autoregression. For drifting series.
    max_distance
        Largest distance (in the distance units). Pairs farther apart are left out. If not set: the largest distance
        between sites, or less if the classes are not set either and the pattern is fine.
    classes
        Number of distance classes. If not set, Sturges' rule on the number of pairs decides.
    breaks
        Class limits. Such as 0, 100, 250.5. They override the number of classes and the largest distance.
    binning
        Class widths. Classes with equal numbers of pairs have equal power. 'equal_width': Equal width;
        'equal_count': Equal number of pairs.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    min_overlap
        Least overlap. Pairs of sites that share fewer times are left out.
    trials
        Trials. For each class. No set of pairs is used twice, so there may be fewer.
    df
        Degrees of freedom of the smooth curve. More let it bend more. If not set: the root of the number of sites.
    bootstraps
        Bootstrap samples. For its envelope. 0 gives none.
    seed
        Random seed. The same seed gives the same result on the same data.
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni);
        'progressive': Progressive Bonferroni.
    permutations
        Permutations. More give finer p-values. 0 uses the normal approximation.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: dist_from, dist_to, distance, pairs, direction, mean_r, trial_mean, trial_sd, z, p, padj, sign_p,
        sign_padj, trials; and with a second series first_r, second_r, diff_padj.
        curve: distance, corr, the envelope's lower and upper, and the regional mean.
        mean_r: Mean correlation of all pairs.
        reach: Distance up to which sites are significantly synchronous.
        mantel_r: Mantel r of correlation with distance.
        mantel_p: Its p-value.
        y_intercept: The smooth curve's correlation at distance 0.
        local_reach: Distance up to which it lies above the regional mean.
        p_difference: With a second series: p-value of a difference between the two variables' own curves.
    """

def rastersynchrony(
    raster: str | PathLike | DataArray,
    bands: int | Sequence[int] | None = None,
    *,
    effort_bands: int | Sequence[int] | None = None,
    bands2: int | Sequence[int] | None = None,
    sample_size: int = 2000,
    log: bool = False,
    deseason: bool = True,
    detrend: bool = False,
    prewhiten: bool = False,
    max_distance: float | None = None,
    classes: int | None = None,
    breaks: float | Sequence[float] | None = None,
    binning: Literal['equal_width', 'equal_count'] | int = 'equal_width',
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    mask: GeoDataFrame | None = None,
    min_overlap: int = 5,
    trials: int = 1000,
    df: float | None = None,
    bootstraps: int = 499,
    seed: int = 12345,
    alpha: float = 0.05,
    correction: Literal['none', 'fdr', 'bonferroni', 'holm', 'progressive'] | int = 'holm',
    permutations: int = 999,
    missing_values: float | Sequence[float] | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Tests up to what distance sites rise and fall together over time.

    Each pair of sites is correlated over the times both have. Each class is tested by trials that use every site
    once, and a smooth curve is set beside the regional mean. With a second series, the two are cross-correlated,
    also within each site, and a test asks whether their own curves differ. A season is found and removed first.

    The sites are the centres of the cells that have data, at full resolution.

    Parameters
    ----------
    raster
        Raster. Cells that are NoData, NaN or masked are left out. Band scale and offset are applied.
    bands
        Bands. One for each time. Their dates put them in order. Leave empty for all bands.
    effort_bands
        Effort: bands. One for each time. The first series is divided by them.
    bands2
        Second series: bands. A second series to cross-correlate and compare with, with as many times as the first.
    sample_size
        Most cells to use. Every pair of cells is compared, so a raster with more valid cells than this is sampled
        at random.
    log
        Take log(value + 1). Usual for counts, whose variance grows with their mean.
    deseason
        Remove each site's season, if there is one. A shared season otherwise looks like synchrony. Yearly series
        are left as they are.
    detrend
        Remove each site's linear trend. A shared long-term trend otherwise looks like synchrony.
    prewhiten
        Remove what each value carries over from the last. Prewhitening: correlates the residuals of each site's
        first-order autoregression. For drifting series.
    max_distance
        Largest distance (in the distance units). Pairs farther apart are left out. If not set: the largest distance
        between sites, or less if the classes are not set either and the pattern is fine.
    classes
        Number of distance classes. If not set, Sturges' rule on the number of pairs decides.
    breaks
        Class limits. Such as 0, 100, 250.5. They override the number of classes and the largest distance.
    binning
        Class widths. Classes with equal numbers of pairs have equal power. 'equal_width': Equal width;
        'equal_count': Equal number of pairs.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    mask
        Mask polygons. Only cells whose centres lie in these polygons are used.
    min_overlap
        Least overlap. Pairs of sites that share fewer times are left out.
    trials
        Trials. For each class. No set of pairs is used twice, so there may be fewer.
    df
        Degrees of freedom of the smooth curve. More let it bend more. If not set: the root of the number of sites.
    bootstraps
        Bootstrap samples. For its envelope. 0 gives none.
    seed
        Random seed. The same seed gives the same result on the same data.
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    correction
        Correction for multiple tests. With many tests, some pass by luck unless the p-values are adjusted. 'none':
        None; 'fdr': False discovery rate; 'bonferroni': Bonferroni; 'holm': Holm (sequential Bonferroni);
        'progressive': Progressive Bonferroni.
    permutations
        Permutations. More give finer p-values. 0 uses the normal approximation.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: dist_from, dist_to, distance, pairs, direction, mean_r, trial_mean, trial_sd, z, p, padj, sign_p,
        sign_padj, trials; and with a second series first_r, second_r, diff_padj.
        curve: distance, corr, the envelope's lower and upper, and the regional mean.
        mean_r: Mean correlation of all pairs.
        reach: Distance up to which sites are significantly synchronous.
        mantel_r: Mantel r of correlation with distance.
        mantel_p: Its p-value.
        y_intercept: The smooth curve's correlation at distance 0.
        local_reach: Distance up to which it lies above the regional mean.
        p_difference: With a second series: p-value of a difference between the two variables' own curves.
    """

def trendsurface(
    layer: GeoDataFrame | DataFrame,
    field: str,
    degree: int = 2,
    *,
    alpha: float = 0.05,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> GeoDataFrame:
    """Fits a smooth surface to the broad pattern, and gives what is left as residuals.

    Degree 1 is a plane, and 2 can have one hill or hollow. The report tests whether each degree adds anything.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        Field. The values to analyse. Numbers stored as text are accepted.
    degree
        Degree. The highest power of the coordinates.
    alpha
        Significance level. A result is significant if its p-value, after any correction, is at most this.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    GeoDataFrame
        A copy of the layer with more columns. Its attrs hold the summary, warnings and values.
        output: The input's features with trend_fit and trend_res, coloured by the residual.
        r_squared: R².
        adjusted_r_squared: Adjusted R².
        f: F.
        p_value: p-value of F.
        p_spatial: p-value that allows for patchy residuals.
    """

def variogram(
    layer: GeoDataFrame | DataFrame,
    field: str,
    trend_degree: int = 0,
    *,
    values: Literal['as_they_are', 'logarithms', 'ranks'] | int = 'as_they_are',
    max_distance: float | None = None,
    classes: int | None = None,
    breaks: float | Sequence[float] | None = None,
    binning: Literal['equal_width', 'equal_count'] | int = 'equal_width',
    directions: float | Sequence[float] | None = None,
    angle_tolerance: float = 22.5,
    bandwidth: float | None = None,
    model: Literal['best_fit', 'spherical', 'exponential', 'gaussian', 'hole_effect', 'linear', 'linear_with_sill', 'nugget', 'matern'] | int = 'best_fit',
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    estimator: Literal['classical', 'cressie_hawkins'] | int = 'classical',
    fit_weights: Literal['pairs_over_squared_distance', 'cressie'] | int = 'pairs_over_squared_distance',
    second_model: Literal['best_fit', 'spherical', 'exponential', 'gaussian', 'hole_effect', 'linear', 'linear_with_sill', 'matern'] | int = 'best_fit',
    seed: int = 12345,
    smoothness: float = 1.5,
    nugget: float | None = None,
    partial_sill: float | None = None,
    range: float | None = None,
    anisotropy_ratio: float = 1.0,
    anisotropy_axis: float = 0.0,
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    variogram_map: str | PathLike | bool | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Shows how differences grow with distance, and fits a model with a nugget, a sill and a range.

    The range is the distance beyond which sites are independent. It comes with an interval, and with the axis and
    both ranges if direction matters. Give directions, such as 0, 45, 90, 135, to see a curve for each.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    field
        Field. The values to analyse. Numbers stored as text are accepted.
    trend_degree
        Remove a trend of degree. Analyses what is left after a polynomial trend surface of this degree. 0 removes
        nothing, 1 a plane.
    values
        Values to analyse. Logarithms or ranks keep a few large values from hiding the pattern. If there are zeros,
        1 is added to whole numbers before taking logarithms, and the least positive value to others. Negative
        values need ranks. 'as_they_are': As they are; 'logarithms': Logarithms; 'ranks': Ranks.
    max_distance
        Largest distance (in the distance units). Pairs farther apart are left out. If not set: half the largest
        distance between sites, or less if the classes are not set either and the pattern is fine.
    classes
        Number of distance classes. If not set, Sturges' rule on the number of pairs decides.
    breaks
        Class limits. Such as 0, 100, 250.5. They override the number of classes and the largest distance.
    binning
        Class widths. Classes with equal numbers of pairs have equal power. 'equal_width': Equal width;
        'equal_count': Equal number of pairs.
    directions
        Directions (degrees from north). Clockwise, such as 0, 45, 90, 135. Leave empty for all directions together.
    angle_tolerance
        Angle tolerance (degrees). A pair belongs to a direction if it lies within this angle to either side.
    bandwidth
        Bandwidth (in the distance units). If set, a pair must also lie within this distance of the direction's
        line.
    model
        Variogram model. This one is output, and its rivals listed. With no structure, best fit is the nugget.
        'best_fit': Best fit; 'spherical': Spherical; 'exponential': Exponential; 'gaussian': Gaussian;
        'hole_effect': Hole effect; 'linear': Linear; 'linear_with_sill': Linear with sill; 'nugget': Nugget;
        'matern': Matérn.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    estimator
        Estimator. Cressie-Hawkins is less swayed by outliers. 'classical': Classical; 'cressie_hawkins': Cressie-
        Hawkins (robust to outliers).
    fit_weights
        Weights of the fit. Both favour short distances and classes with many pairs. 'pairs_over_squared_distance':
        Pairs / squared distance; 'cressie': Cressie: pairs / squared model value.
    second_model
        Second model, added to the first. Adds a second structure to the model, for patterns at two scales.
        'best_fit': None; 'spherical': Spherical; 'exponential': Exponential; 'gaussian': Gaussian; 'hole_effect':
        Hole effect; 'linear': Linear; 'linear_with_sill': Linear with sill; 'matern': Matérn.
    seed
        Random seed. The same seed gives the same result on the same data.
    smoothness
        Smoothness of the Matérn model. 0.5 gives the exponential model, and a large one comes near the Gaussian. It
        is not fitted.
    nugget
        Nugget. The semivariance between two sites next to each other. If not set, it is fitted.
    partial_sill
        Partial sill. The rise from the nugget to the sill. If not set, it is fitted.
    range
        Range (in the distance units). The practical range, along the anisotropy axis. If not set, it is fitted.
    anisotropy_ratio
        Anisotropy ratio. The range along the axis over the range across it. 1 is the same in all directions.
    anisotropy_axis
        Anisotropy axis (degrees from north). The direction of the longest range, clockwise.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    variogram_map
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. Semivariance and pairs by lag east
        and north. QGIS draws it to scale, over the middle of the data.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: dist_from, dist_to, distance, pairs, direction, gamma, fitted.
        variogram_map: Semivariance and pairs by lag east and north. QGIS draws it to scale, over the middle of the
        data.
        nugget: Nugget.
        partial_sill: Partial sill.
        range: Practical range, all directions together.
        model_number: Number of the fitted model, to pass to kriging.
        partial_sill2: Partial sill of the second model.
        range2: Range of the second model.
        major_range: Range along the anisotropy axis.
        anisotropy_ratio: Anisotropy ratio.
        anisotropy_axis: Anisotropy axis.
        p_structure: p-value that near sites are no more alike than far ones.
        p_anisotropy: p-value that direction does not matter.
        fitted_model: Name of the fitted model.
        variogram: The whole model as text, to pass to other tools.
        range_low: Lower 95% limit of the range, if it has one.
        range_high: Upper 95% limit of the range, if it has one.
    """

def rastervariogram(
    raster: str | PathLike | DataArray,
    band: int = 1,
    *,
    values: Literal['as_they_are', 'logarithms', 'ranks'] | int = 'as_they_are',
    max_distance: float | None = None,
    classes: int | None = None,
    breaks: float | Sequence[float] | None = None,
    binning: Literal['equal_width', 'equal_count'] | int = 'equal_width',
    directions: float | Sequence[float] | None = None,
    angle_tolerance: float = 22.5,
    bandwidth: float | None = None,
    model: Literal['best_fit', 'spherical', 'exponential', 'gaussian', 'hole_effect', 'linear', 'linear_with_sill', 'nugget', 'matern'] | int = 'best_fit',
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    mask: GeoDataFrame | None = None,
    estimator: Literal['classical', 'cressie_hawkins'] | int = 'classical',
    fit_weights: Literal['pairs_over_squared_distance', 'cressie'] | int = 'pairs_over_squared_distance',
    second_model: Literal['best_fit', 'spherical', 'exponential', 'gaussian', 'hole_effect', 'linear', 'linear_with_sill', 'matern'] | int = 'best_fit',
    seed: int = 12345,
    smoothness: float = 1.5,
    trend_degree: int = 0,
    nugget: float | None = None,
    partial_sill: float | None = None,
    range: float | None = None,
    anisotropy_ratio: float = 1.0,
    anisotropy_axis: float = 0.0,
    missing_values: float | Sequence[float] | None = None,
    variogram_map: str | PathLike | bool | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Shows how differences grow with distance, and fits a model with a nugget, a sill and a range.

    The range is the distance beyond which sites are independent. It comes with an interval, and with the axis and
    both ranges if direction matters. Give directions, such as 0, 45, 90, 135, to see a curve for each.

    The sites are the centres of the cells that have data, at full resolution.

    Parameters
    ----------
    raster
        Raster. Cells that are NoData, NaN or masked are left out. Band scale and offset are applied.
    band
        Band. The band to analyse.
    values
        Values to analyse. Logarithms or ranks keep a few large values from hiding the pattern. If there are zeros,
        1 is added to whole numbers before taking logarithms, and the least positive value to others. Negative
        values need ranks. 'as_they_are': As they are; 'logarithms': Logarithms; 'ranks': Ranks.
    max_distance
        Largest distance (in the distance units). Pairs farther apart are left out. If not set: half the largest
        distance between sites, or less if the classes are not set either and the pattern is fine.
    classes
        Number of distance classes. If not set, Sturges' rule on the number of pairs decides.
    breaks
        Class limits. Such as 0, 100, 250.5. They override the number of classes and the largest distance.
    binning
        Class widths. Classes with equal numbers of pairs have equal power. 'equal_width': Equal width;
        'equal_count': Equal number of pairs.
    directions
        Directions (degrees from north). Clockwise, such as 0, 45, 90, 135. Leave empty for all directions together.
    angle_tolerance
        Angle tolerance (degrees). A pair belongs to a direction if it lies within this angle to either side.
    bandwidth
        Bandwidth (in the distance units). If set, a pair must also lie within this distance of the direction's
        line.
    model
        Variogram model. This one is output, and its rivals listed. With no structure, best fit is the nugget.
        'best_fit': Best fit; 'spherical': Spherical; 'exponential': Exponential; 'gaussian': Gaussian;
        'hole_effect': Hole effect; 'linear': Linear; 'linear_with_sill': Linear with sill; 'nugget': Nugget;
        'matern': Matérn.
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    mask
        Mask polygons. Only cells whose centres lie in these polygons are used.
    estimator
        Estimator. Cressie-Hawkins is less swayed by outliers. 'classical': Classical; 'cressie_hawkins': Cressie-
        Hawkins (robust to outliers).
    fit_weights
        Weights of the fit. Both favour short distances and classes with many pairs. 'pairs_over_squared_distance':
        Pairs / squared distance; 'cressie': Cressie: pairs / squared model value.
    second_model
        Second model, added to the first. Adds a second structure to the model, for patterns at two scales.
        'best_fit': None; 'spherical': Spherical; 'exponential': Exponential; 'gaussian': Gaussian; 'hole_effect':
        Hole effect; 'linear': Linear; 'linear_with_sill': Linear with sill; 'matern': Matérn.
    seed
        Random seed. The same seed gives the same result on the same data.
    smoothness
        Smoothness of the Matérn model. 0.5 gives the exponential model, and a large one comes near the Gaussian. It
        is not fitted.
    trend_degree
        Remove a trend of degree. Analyses what is left after a polynomial trend surface of this degree. 0 removes
        nothing, 1 a plane.
    nugget
        Nugget. The semivariance between two sites next to each other. If not set, it is fitted.
    partial_sill
        Partial sill. The rise from the nugget to the sill. If not set, it is fitted.
    range
        Range (in the distance units). The practical range, along the anisotropy axis. If not set, it is fitted.
    anisotropy_ratio
        Anisotropy ratio. The range along the axis over the range across it. 1 is the same in all directions.
    anisotropy_axis
        Anisotropy axis (degrees from north). The direction of the longest range, clockwise.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    variogram_map
        A GeoTIFF to stream it to, True for a DataArray, or False for neither. Semivariance and pairs by lag east
        and north. QGIS draws it to scale, over the middle of the data.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: dist_from, dist_to, distance, pairs, direction, gamma, fitted.
        variogram_map: Semivariance and pairs by lag east and north. QGIS draws it to scale, over the middle of the
        data.
        nugget: Nugget.
        partial_sill: Partial sill.
        range: Practical range, all directions together.
        model_number: Number of the fitted model, to pass to kriging.
        partial_sill2: Partial sill of the second model.
        range2: Range of the second model.
        major_range: Range along the anisotropy axis.
        anisotropy_ratio: Anisotropy ratio.
        anisotropy_axis: Anisotropy axis.
        p_structure: p-value that near sites are no more alike than far ones.
        p_anisotropy: p-value that direction does not matter.
        fitted_model: Name of the fitted model.
        variogram: The whole model as text, to pass to other tools.
        range_low: Lower 95% limit of the range, if it has one.
        range_high: Upper 95% limit of the range, if it has one.
    """

def weights(
    layer: GeoDataFrame | DataFrame,
    *,
    neighbors: Literal['automatic', 'queen', 'rook', 'bishop', 'nearest', 'band', 'delaunay', 'gabriel', 'file'] | int | Graph | W | spmatrix = 'automatic',
    k: int = 8,
    distance: float | None = None,
    order: int = 1,
    tolerance: float | None = None,
    weights_file: str | PathLike | None = None,
    id_field: str | None = None,
    file_values: Literal['automatic', 'weights', 'ignored'] | int = 'automatic',
    decay: Literal['none', 'inverse', 'inverse_squared', 'bisquare', 'gaussian'] | int = 'none',
    row_standardize: bool = True,
    network: GeoDataFrame | None = None,
    snap_distance: float | None = None,
    distance_matrix: DataFrame | None = None,
    units: Literal['metres', 'kilometres', 'feet', 'miles'] | int = 'metres',
    metric: Literal['automatic', 'planar', 'great_circle', 'ellipsoidal'] | int = 'automatic',
    missing_values: float | Sequence[float] | None = None,
    merge: bool = False,
    x_field: str | None = None,
    y_field: str | None = None,
    table_crs: str | int | CRS | None = None,
    gal: str | PathLike | None = None,
    gwt: str | PathLike | None = None,
    report: str | PathLike | None = None,
    progress: bool | Callable[[float], None] = True,
) -> Result:
    """Shows who is whose neighbor, and saves that as GAL or GWT for GeoDa, R and PySAL.

    The other tools build their own neighbors, so use this to check or share them. Choose an id field before you
    save a file. GWT holds the weights before row standardisation.

    Parameters
    ----------
    layer
        Layer. Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left
        out.
    neighbors
        Neighbors. Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give
        a file, a distance, or another number of nearest than 8. 'automatic': Automatic; 'queen': Queen: share a
        border or a corner; 'rook': Rook: share a border; 'bishop': Bishop: share only a corner; 'nearest': Nearest
        neighbors; 'band': Within a distance band; 'delaunay': Delaunay triangulation; 'gabriel': Gabriel graph;
        'file': From a weights file. Or a libpysal graph or weights object, or a scipy sparse matrix in the layer's
        row order.
    k
        Number of nearest neighbors. Used for nearest neighbors. All that tie with the last are kept.
    distance
        Distance band (in the distance units). Sites up to this far apart are neighbors. If not set, a band is the
        shortest that leaves no island.
    order
        Order of contiguity. 2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.
    tolerance
        Border tolerance (in the distance units). Borders this close count as shared. If not set: 1 cm, or less for
        tiny polygons.
    weights_file
        Weights file. A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS.
    id_field
        Id field. The field that names the features in a distance matrix or a weights file. In a file, row numbers
        may do.
    file_values
        The values in the weights file are. GeoDa's GWT files hold distances, which must not be used as weights.
        'automatic': Weights, unless they are the distances; 'weights': Weights; 'ignored': Ignored.
    decay
        Distance decay. Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the
        last of the nearest neighbors, or else 1.5 times a site's longest link. 'none': None; 'inverse': Inverse
        distance; 'inverse_squared': Inverse squared distance; 'bisquare': Bisquare kernel; 'gaussian': Gaussian
        kernel.
    row_standardize
        Row-standardise the weights. Each site's weights then sum to 1, so all sites count equally.
    network
        Streets or rivers. Distances are then measured along these lines, from each site's nearest point on one.
        Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a
        bridge.
    snap_distance
        Farthest from a line (in the distance units). Each point moves to its nearest line, or is left out if that
        is farther. If not set, the data decide.
    distance_matrix
        Distance matrix. Distances or travel times to use instead of straight lines, matched by the id field: a
        square or triangular table with ids in its first row and column, or three columns (from, to, distance).
    units
        Distance units. The units of every distance that you give or get, whatever the CRS's own. 'metres': Metres;
        'kilometres': Kilometres; 'feet': Feet; 'miles': Miles.
    metric
        How distances are measured. Automatic is great-circle for longitude and latitude, or a projection that
        distorts lengths by over 1%; else planar. 'automatic': Automatic; 'planar': Planar; 'great_circle': Great-
        circle; 'ellipsoidal': Ellipsoidal.
    missing_values
        Missing-value codes. Numbers that stand for no data, such as -9999, -888. They are treated as NULL.
    merge
        Merge rows at one position. Repeated visits to a place become one site with their mean, or with the sums of
        cases and population. Each row gets its site's result.
    x_field
        X field (longitude, easting). For a table with no geometry. If not set, a field with a usual name is taken.
        Alone, it may hold whole positions, as pairs or as WKT.
    y_field
        Y field (latitude, northing). For a table with no geometry. If not set, a field with a usual name is taken.
    table_crs
        CRS of a table's coordinates. If not set, degrees are taken as WGS 84, and other coordinates as lengths on a
        plane, as in a plot.
    gal
        A file to write. Who is whose neighbor, without weights.
    gwt
        A file to write. Each link with its weight.
    report
        A file to write. A self-contained HTML file: what was found, figures, tables, warnings and the method.
    progress
        True shows a bar once a run has taken two seconds. A function is given the share that is done.

    Returns
    -------
    Result
        With summary, warnings and figures. Its outputs and values are:
        output: A line for each directed link, with from_id, to_id, weight and distance.
        n: Sites used.
        links: Directed links.
        islands: Sites with no neighbors.
        components: Connected groups.
        mean_neighbors: Mean number of neighbors.
    """
