using MathNet.Numerics.LinearAlgebra;

namespace Crt.Tests.Support;

/// <summary>
/// The textbook computation, with each cluster's N by N covariance matrix formed and inverted. It shares nothing with
/// the kernels.
/// </summary>
internal sealed class DenseModel
{
    private static readonly MatrixBuilder<double> Build = Matrix<double>.Build;
    private readonly (Matrix<double> X, Vector<double> Y)[] clusters;

    /// <param name="trial">The data.</param>
    /// <param name="adjustment">0 for unadjusted, 1 for ANCOVA1, 2 for ANCOVA2.</param>
    public DenseModel(Trial trial, int adjustment)
    {
        var means = trial.Covariates.Select(covariate => adjustment == 2 ? covariate.Values.Average() : 0).ToArray();
        var first = 0;
        clusters = [.. trial.Clusters.Select(cluster =>
        {
            var rows = Enumerable.Range((first += cluster.Size) - cluster.Size, cluster.Size).ToArray();
            double arm = cluster.Treated ? 1 : 0;
            return (Build.DenseOfRows(rows.Select(row =>
            {
                var x = trial.Covariates.Select((covariate, c) => covariate.Values[row] - means[c]).ToArray();
                return new[] { 1, arm }
                    .Concat(adjustment > 0 ? x : [])
                    .Concat(adjustment > 1 ? x.Select(value => arm * value) : []);
            })), Vector<double>.Build.DenseOfEnumerable(rows.Select(row => trial.Outcome[row])));
        })];
    }

    public int Columns => clusters[0].X.ColumnCount;

    private int Rows => clusters.Sum(cluster => cluster.Y.Count);

    public Fit At(double lambda)
    {
        var covariances = clusters.Select(cluster => Build.DenseIdentity(cluster.Y.Count) + lambda).ToArray();
        var inverses = covariances.Select(covariance => covariance.Inverse()).ToArray();
        var information = clusters.Select((cluster, i) => cluster.X.Transpose() * inverses[i] * cluster.X)
            .Aggregate((a, b) => a + b);
        var right = clusters.Select((cluster, i) => cluster.X.Transpose() * (inverses[i] * cluster.Y)).Aggregate((a, b) => a + b);
        var beta = information.Solve(right);
        var residuals = clusters.Select(cluster => cluster.Y - cluster.X * beta).ToArray();
        var rss = residuals.Select((r, i) => r * (inverses[i] * r)).Sum();
        return new Fit(beta, information, covariances, inverses, residuals, rss);
    }

    public double LogLikelihood(double lambda, bool reml)
    {
        var fit = At(lambda);
        double df = Rows - (reml ? Columns : 0);
        var logDeterminant = fit.Covariances.Sum(covariance => covariance.Cholesky().DeterminantLn);
        return -0.5 * (df * (1 + Math.Log(2 * Math.PI * fit.Rss / df)) + logDeterminant
            + (reml ? fit.Information.Cholesky().DeterminantLn : 0));
    }

    /// <summary>The ML scores for beta, sigma² and tau², each relative to the size of its terms.</summary>
    public (double Beta, double Sigma2, double Tau2) Scores(double[] beta, double sigma2, double tau2)
    {
        var parts = clusters
            .Select(cluster =>
            {
                var precision = (sigma2 * Build.DenseIdentity(cluster.Y.Count) + tau2).Inverse();
                var scaled = precision * (cluster.Y - cluster.X * Vector<double>.Build.Dense(beta));
                return (
                    Beta: cluster.X.Transpose() * scaled,
                    Squares: scaled * scaled,
                    Trace: precision.Trace(),
                    Total: Math.Pow(scaled.Sum(), 2),
                    Sum: precision.RowSums().Sum());
            })
            .ToArray();
        return (
            parts.Select(part => part.Beta).Aggregate((a, b) => a + b).L2Norm() / parts.Sum(part => part.Beta.L2Norm()),
            parts.Sum(part => part.Squares) / parts.Sum(part => part.Trace) - 1,
            parts.Sum(part => part.Total) / parts.Sum(part => part.Sum) - 1);
    }

    /// <summary>
    /// The treatment's standard error and Satterthwaite's degrees of freedom, as Pustejovsky and Tipton (2018) define
    /// them.
    /// </summary>
    public (double Se, double Df) Sandwich(double lambda, Variance kind)
    {
        var fit = At(lambda);
        var bread = fit.Information.Inverse();
        var weights = clusters.Select((cluster, i) =>
        {
            var remainder = fit.Covariances[i] - cluster.X * bread * cluster.X.Transpose();
            var root = fit.Covariances[i].Cholesky().Factor.Transpose();
            var adjustment = kind switch
            {
                Variance.Cr0 => Build.DenseIdentity(cluster.Y.Count),
                Variance.Cr3 => fit.Covariances[i] * remainder.Inverse(),
                _ => root.Transpose() * InverseRoot(root * remainder * root.Transpose()) * root,
            };
            return adjustment.Transpose() * fit.Inverses[i] * cluster.X * bread.Column(1);
        }).ToArray();
        var covariance = Build.Dense(clusters.Length, clusters.Length, (i, j) =>
            (i == j ? weights[i] * (fit.Covariances[i] * weights[i]) : 0)
            - weights[i] * clusters[i].X * bread * (weights[j] * clusters[j].X));
        return (
            Math.Sqrt(weights.Select((g, i) => Math.Pow(g * fit.Residuals[i], 2)).Sum()),
            Math.Pow(covariance.Trace() / covariance.FrobeniusNorm(), 2));
    }

    private static Matrix<double> InverseRoot(Matrix<double> matrix)
    {
        var eigen = ((matrix + matrix.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        double[] roots = [.. eigen.EigenValues.Select(value => value.Real > 1e-10 ? 1 / Math.Sqrt(value.Real) : 0)];
        return eigen.EigenVectors * Build.DenseOfDiagonalArray(roots) * eigen.EigenVectors.Transpose();
    }

    internal sealed record Fit(
        Vector<double> Beta,
        Matrix<double> Information,
        Matrix<double>[] Covariances,
        Matrix<double>[] Inverses,
        Vector<double>[] Residuals,
        double Rss);
}
