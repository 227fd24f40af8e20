using MathNet.Numerics.LinearAlgebra;

namespace Crt;

/// <summary>
/// The second moments of (X_1, ..., X_p, Y(0), Y(1)) in a population of clusters. <see cref="Between"/> is the
/// covariance between two different people of one cluster, and <see cref="Within"/> is the rest of one person's
/// covariance.
/// </summary>
public sealed partial record PopulationMoments
{
    private PopulationMoments(
        ImmutableArray<ImmutableArray<double>> within, ImmutableArray<ImmutableArray<double>> between) =>
        (Within, Between) = (within, between);

    /// <summary>The within-cluster covariance matrix, by rows.</summary>
    public ImmutableArray<ImmutableArray<double>> Within { get; }

    /// <summary>
    /// The between-cluster covariance matrix, by rows. It may be negative, as where a value is centered within its
    /// cluster.
    /// </summary>
    public ImmutableArray<ImmutableArray<double>> Between { get; }

    /// <summary>Checks two symmetric matrices of order p + 2, given by rows.</summary>
    public static Result<PopulationMoments> Create(
        IEnumerable<IEnumerable<double>> within, IEnumerable<IEnumerable<double>> between) =>
        Result<PopulationMoments>.Catching(() =>
        {
            var moments = new PopulationMoments(
                [.. within.Select(row => row.ToImmutableArray())],
                [.. between.Select(row => row.ToImmutableArray())]);
            int order = moments.Within.Length;
            bool IsWhole(ImmutableArray<double> row) => row.Length == order && row.All(double.IsFinite);
            Require(
                order is >= 2 and <= Limits.Covariates + 2
                    && moments.Between.Length == order
                    && moments.Within.Concat(moments.Between).All(IsWhole),
                "Both matrices must be finite and square, with a row for each covariate and then for Y(0) and Y(1).");
            Require(
                IsSymmetric(Dense(moments.Within)) && IsSymmetric(Dense(moments.Between)),
                "Both matrices must be symmetric.");
            Require(
                IsCovariance(Dense(moments.Within)),
                "The within-cluster matrix is not positive semi-definite, so it is no covariance.");
            return moments;
        });

    /// <summary>
    /// The limits of all ten estimators under simple randomization, with every cluster of one size. The covariates are
    /// named x1, x2 and so on. The intercept and the effect are left out of the coefficients, since means are not
    /// given.
    /// </summary>
    public Result<ImmutableArray<Limit>> LimitsAt(int clusterSize, double pi) =>
        Result<ImmutableArray<Limit>>.Catching(() =>
        {
            AnalysisOptions.Require(clusterSize >= 2, $"The cluster size must be at least 2; it is {clusterSize}.");
            AnalysisOptions.Require(pi is > 0 and < 1, $"pi must be between 0 and 1; it is {pi}.");
            Matrix<double> within = Dense(Within), ofMeans = Dense(Between) + within / clusterSize;
            Require(
                IsCovariance(ofMeans),
                "Between + Within / size, the covariance of the cluster means, is not positive semi-definite.");
            var calculator = new AsymptoticVariance(within, ofMeans, clusterSize, pi);
            return [.. AnalysisOptions.AllEstimators.Select(calculator.Of)];
        });

    internal static void Require(bool holds, string message) => Problem.Require(holds, Cause.InvalidData, $"{message}");

    private static Matrix<double> Dense(ImmutableArray<ImmutableArray<double>> rows) =>
        Matrix<double>.Build.Dense(rows.Length, rows.Length, (i, j) => rows[i][j]);

    private static bool IsSymmetric(Matrix<double> matrix) =>
        (matrix - matrix.Transpose()).FrobeniusNorm() <= 1e-10 * matrix.FrobeniusNorm();

    private static bool IsCovariance(Matrix<double> matrix) =>
        matrix.Evd(Symmetricity.Symmetric).EigenValues.All(value => value.Real >= -1e-10 * matrix.FrobeniusNorm());
}
