import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.utils.estimator_checks import parametrize_with_checks

from splines_rs.sklearn import SurfaceRegressor


@pytest.mark.filterwarnings("ignore::splines_rs.SplineWarning")
@parametrize_with_checks([SurfaceRegressor()])
def test_scikit_learns_own_checks(estimator, check):
    check(estimator)


def test_the_last_columns_can_be_covariates(random):
    columns = random.random((50, 3))
    regressor = SurfaceRegressor(covariates=1).fit(columns, 4 * columns[:, 2])
    values, errors = regressor.predict([[0.5, 0.5, 10]], return_std=True)
    assert_allclose(np.hstack([values, errors]), [40, 0], atol=1e-5)
