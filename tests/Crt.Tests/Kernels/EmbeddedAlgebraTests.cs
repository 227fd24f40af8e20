using Crt.Kernels.Embedding;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Crt.Tests.Kernels;

/// <summary>The public Cholesky, Woodbury and summaries, against MathNet's dense matrices.</summary>
public class EmbeddedAlgebraTests
{
    private readonly Normal normal = new(new Random(13));

    [Theory]
    [InlineData(1), InlineData(2), InlineData(7), InlineData(60)]
    public void Cholesky_agrees_with_the_dense_factor(int order)
    {
        // The columns' units span twelve orders of magnitude.
        var x = Matrix<double>.Build.Dense(order + 5, order, (_, j) => normal.Sample() * Math.Pow(1000, j % 5 - 2));
        var matrix = x.TransposeThisAndMultiply(x);
        var dense = matrix.Cholesky();
        var factor = new double[Cholesky.FactorLength(order)];
        Ok(Cholesky.Factor(matrix.LowerTriangle().ToRowMajorArray(), order, factor));

        var b = Vector<double>.Build.Random(order, normal);
        var solution = b.ToArray();
        Ok(Cholesky.Solve(factor, solution));
        Ok(Cholesky.LogDeterminant(factor, order, out double logDeterminant));
        Same(dense.Solve(b), solution, 1e-8);
        Close.Absolute(dense.DeterminantLn, logDeterminant, 1e-9);

        int last = order - 1;
        var multipliers = Enumerable.Range(0, last).Select(j => dense.Factor[last, j] / dense.Factor[j, j]);
        Same([.. multipliers, Math.Pow(dense.Factor[last, last], 2)], factor.AsSpan(last * order / 2, order).ToArray(), 1e-8);
    }

    [Theory]
    [InlineData(KernelStatus.NotPositiveDefinite, 1, 2, 2, 1), InlineData(KernelStatus.NotPositiveDefinite, 0.1, 0.3, 0.3, 0.9)]
    [InlineData(KernelStatus.NotPositiveDefinite, 0, 0, 0, 1), InlineData(KernelStatus.NotPositiveDefinite, 1, 0, 0, -1)]
    [InlineData(KernelStatus.NotFinite, 1, 0, double.NaN, 1), InlineData(KernelStatus.NotFinite, 1e-320, 0, 0, 1e308)]
    public void A_factor_that_failed_solves_nothing(KernelStatus expected, double a, double b, double c, double d)
    {
        var factor = new double[Cholesky.FactorLength(2)];
        double[] x = [1, 1];
        Assert.Equal(expected, Cholesky.Factor([a, b, c, d], 2, factor));
        Assert.Equal(KernelStatus.NotFinite, Cholesky.Solve(factor, x));
        Assert.Equal(KernelStatus.NotFinite, Cholesky.LogDeterminant(factor, 2, out double value));
        Assert.All([.. x, value], number => Assert.True(double.IsNaN(number)));
    }

    [Fact]
    public void An_exactly_singular_matrix_is_refused_and_Hilbert_s_is_not()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 2000; trial++)
        {
            int order = 3 + trial % 4;
            int[] x = [.. Enumerable.Range(0, (order - 1) * order).Select(_ => random.Next(-9, 10))];
            double Product(int entry) => x.Chunk(order).Sum(row => row[entry / order] * row[entry % order]);
            double[] singular = [.. Enumerable.Range(0, order * order).Select(Product)];
            Assert.Equal(
                KernelStatus.NotPositiveDefinite, Cholesky.Factor(singular, order, new double[Cholesky.FactorLength(order)]));
        }

        double[] hilbert = [.. Enumerable.Range(0, 100).Select(entry => 1.0 / (entry / 10 + entry % 10 + 1))];
        Assert.Equal(KernelStatus.Ok, Cholesky.Factor(hilbert, 10, new double[Cholesky.FactorLength(10)]));
    }

    [Fact]
    public void A_summary_is_not_taken_on_trust()
    {
        Assert.Equal(KernelStatus.InvalidValue, Woodbury.QuadraticForms(1, 0, [5, 0, 0, 1, 3, 1], new double[9]));
        Assert.Equal(KernelStatus.NotFinite, ClusterSummary.Add([2, double.NaN, 1], [1]));
        double[] stale = [0, 1e20, 0];
        Assert.Equal(KernelStatus.Ok, ClusterSummary.Add(stale, [1]));
        Assert.Equal([1, 1, 0], stale);
    }

    [Fact]
    public void A_fit_s_NaN_is_written_as_text() => Assert.Contains(
        "\"Tau2\":\"NaN\"",
        System.Text.Json.JsonSerializer.Serialize(default(Crt.Kernels.FitResult)),
        StringComparison.Ordinal);

    [Theory]
    [InlineData(1, 2, 0.5), InlineData(5, 1, 0), InlineData(9, 3, -0.3), InlineData(80, 0.01, 40)]
    public void Woodbury_agrees_with_the_dense_covariance(int size, double sigma2, double tau2)
    {
        var dense = Matrix<double>.Build.Dense(size, size, (i, j) => tau2 + (i == j ? sigma2 : 0)).Cholesky();
        var z = Matrix<double>.Build.Dense(size, 4, (_, j) => j == 0 ? 1 : j + normal.Sample());
        var expected = z.TransposeThisAndMultiply(dense.Solve(z));

        var solution = z.Column(1).ToArray();
        var forms = new double[16];
        Ok(Woodbury.Solve(sigma2, tau2, solution));
        Ok(Woodbury.QuadraticForm(sigma2, tau2, z.Column(1).ToArray(), z.Column(2).ToArray(), out double form));
        Ok(Woodbury.QuadraticForms(sigma2, tau2, Summary(z.RemoveColumn(0).ToRowArrays(), 3), forms));
        Ok(Woodbury.LogDeterminant(sigma2, tau2, size, out double logDeterminant));
        Same(dense.Solve(z.Column(1)), solution, 1e-8);
        Same(expected.ToRowMajorArray(), forms, 1e-8);
        Close.Relative(expected[1, 2], form, 1e-8);
        Close.Absolute(dense.DeterminantLn, logDeterminant, 1e-9);
    }

    [Theory]
    [InlineData(KernelStatus.NotPositiveDefinite, 0, 1), InlineData(KernelStatus.NotPositiveDefinite, -1, -1)]
    [InlineData(KernelStatus.NotPositiveDefinite, 1, -0.5), InlineData(KernelStatus.NotFinite, 1, double.PositiveInfinity)]
    public void An_impossible_covariance_gives_a_status_and_NaN(KernelStatus expected, double sigma2, double tau2)
    {
        double[] b = [1, 2], forms = new double[4];
        Assert.Equal(expected, Woodbury.QuadraticForm(sigma2, tau2, b, b, out double form));
        Assert.Equal(expected, Woodbury.QuadraticForms(sigma2, tau2, Summary([[1], [2]], 1), forms));
        Assert.Equal(expected, Woodbury.LogDeterminant(sigma2, tau2, 2, out double logDeterminant));
        Assert.Equal(expected, Woodbury.Solve(sigma2, tau2, b));
        Assert.All([.. b, .. forms, form, logDeterminant], number => Assert.True(double.IsNaN(number)));
    }

    [Theory]
    [InlineData(0), InlineData(1), InlineData(17), InlineData(40)]
    public void Summaries_merge_into_that_of_all_the_rows_despite_an_offset(int split)
    {
        // Eighths survive the offset exactly. Raw sums of squares would lose every digit to it.
        const double Offset = 1e9;
        var x = Matrix<double>.Build.Dense(40, 3, (_, j) => j == 1 ? 0.125 : Math.Round(80 * normal.Sample()) / 8);
        var rows = (x + Offset).ToRowArrays();
        var merged = Summary(rows[..split], 3);
        Ok(ClusterSummary.Merge(merged, Summary(rows[split..], 3)));

        var means = x.ColumnSums() / 40;
        var centered = x.MapIndexed((_, j, value) => value - means[j]);
        Assert.Equal(40, ClusterSummary.Size(merged));
        Same(means + Offset, ClusterSummary.Means(merged).ToArray(), 1e-15);
        foreach (var (a, b, expected) in centered.TransposeThisAndMultiply(centered).EnumerateIndexed())
        {
            Close.Absolute(expected, ClusterSummary.Within(merged, a, b), a == 1 || b == 1 ? 0 : 1e-4);
        }
    }

    [Fact]
    public void A_refused_row_or_summary_leaves_a_summary_as_it_was()
    {
        var summary = Summary([[1], [3]], 1);
        Assert.Equal(KernelStatus.NotFinite, ClusterSummary.Add(summary, [double.NaN]));
        Assert.Equal(KernelStatus.NotFinite, ClusterSummary.Add(summary, [1e200]));
        Assert.Equal(KernelStatus.NotFinite, ClusterSummary.Merge(summary, [2, 1, double.NaN]));
        Assert.All<double[]>([[2.5, 1, 1], [-2, 1, 0], [2, 1, -1], [1, 1, 1], [int.MaxValue, 1, 1], summary], other =>
            Assert.Equal(KernelStatus.InvalidValue, ClusterSummary.Merge(summary, other)));
        Assert.Equal([2, 2, 2], summary);
    }

    [Fact]
    public void Every_size_is_checked()
    {
        double[] identity = [1, 0, 0, 1], factor = new double[Cholesky.FactorLength(2)];
        Assert.All(
            [
                Cholesky.Factor(identity, 3, factor),
                Cholesky.Factor(identity, -2, factor),
                Cholesky.Factor([], 65536, []),
                Cholesky.Factor(identity.AsSpan(1), 2, factor),
                Cholesky.Factor(identity, 2, factor.AsSpan(1)),
                Cholesky.Solve(factor, new double[3]),
                Cholesky.Solve([], []),
                Cholesky.LogDeterminant(factor, 1, out _),
                Woodbury.QuadraticForm(1, 1, [1, 2], [1], out _),
                Woodbury.QuadraticForms(1, 1, new double[3], new double[3]),
                Woodbury.QuadraticForms(1, 1, new double[4], new double[1]),
                Woodbury.LogDeterminant(1, 1, -1, out _),
                ClusterSummary.Add(new double[3], [1, 2]),
                ClusterSummary.Add([], []),
                ClusterSummary.Merge(new double[3], new double[6]),
                ClusterSummary.Merge(new double[4], new double[4]),
            ],
            status => Assert.Equal(KernelStatus.WrongSize, status));
        Assert.All(Enumerable.Range(1, 501), k =>
            Assert.Equal(k, ClusterSummary.Means(new double[ClusterSummary.Length(k)]).Length));
        Assert.True(double.IsNaN(ClusterSummary.Within(new double[3], 0, 1)) && double.IsNaN(ClusterSummary.Size([])));
    }

    private static double[] Summary(double[][] rows, int variables)
    {
        var summary = new double[ClusterSummary.Length(variables)];
        Assert.All(rows, row => Ok(ClusterSummary.Add(summary, row)));
        return summary;
    }

    private static void Ok(KernelStatus status) => Assert.Equal(KernelStatus.Ok, status);

    private static void Same(IList<double> expected, double[] actual, double tolerance)
    {
        Assert.Equal(expected.Count, actual.Length);
        Assert.All(expected.Zip(actual), pair => Close.Relative(pair.First, pair.Second, tolerance));
    }
}
