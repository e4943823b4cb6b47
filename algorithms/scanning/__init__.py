"""Kulldorff's scan statistic: circles and cylinders, their scores, and the clusters among them."""
