using Scalar = Crt.Kernels.Kernel<Crt.Kernels.Lane1, Crt.Kernels.SpanMemory<Crt.Kernels.Lane1>>;

namespace Crt.Kernels.Embedding;

/// <summary>
/// One cluster's exchangeable covariance, V = sigma² I + tau² 11', in time proportional to its size N and with no
/// N by N matrix. tau² may be negative so long as sigma² + N tau² is positive. A call that fails fills its output
/// with NaN.
/// </summary>
public static class Woodbury
{
    /// <summary>
    /// Overwrites b with V^-1 b = (b - mean(b) + mean(b) / (1 + N lambda)) / sigma², where lambda = tau² / sigma².
    /// </summary>
    public static KernelStatus Solve(double sigma2, double tau2, Span<double> b)
    {
        KernelStatus status = Check(sigma2, tau2, b.Length);
        double mean = Mean(b);
        double shrunk = mean / Inflation(sigma2, tau2, b.Length);
        for (int j = 0; j < b.Length; j++)
        {
            b[j] = (b[j] - mean + shrunk) / sigma2;
        }

        return Doubles.Answer(status, b);
    }

    /// <summary>Gives x' V^-1 y.</summary>
    public static KernelStatus QuadraticForm(
        double sigma2, double tau2, ReadOnlySpan<double> x, ReadOnlySpan<double> y, out double value)
    {
        KernelStatus status = x.Length == y.Length ? Check(sigma2, tau2, x.Length) : KernelStatus.WrongSize;
        double meanX = Mean(x);
        double meanY = Mean(y);
        double within = 0;
        for (int j = 0; j < x.Length && j < y.Length; j++)
        {
            within += (x[j] - meanX) * (y[j] - meanY);
        }

        value = Form(sigma2, Weight(sigma2, tau2, x.Length), within, meanX, meanY);
        return Doubles.Answer(status, new Span<double>(ref value));
    }

    /// <summary>
    /// Gives Z' V^-1 Z from a cluster's summary alone, where Z is a column of ones followed by its k variables.
    /// </summary>
    /// <param name="sigma2">The residual variance.</param>
    /// <param name="tau2">The variance of the random intercept.</param>
    /// <param name="summary">A <see cref="ClusterSummary"/>.</param>
    /// <param name="forms">Receives the (k + 1) by (k + 1) matrix.</param>
    public static KernelStatus QuadraticForms(double sigma2, double tau2, ReadOnlySpan<double> summary, Span<double> forms)
    {
        ReadOnlySpan<double> means = ClusterSummary.Means(summary);
        int order = means.Length + 1;
        KernelStatus status = forms.Length == (long)order * order ? ClusterSummary.Check(summary) : KernelStatus.WrongSize;
        double size = ClusterSummary.Size(summary);
        status = status == KernelStatus.Ok ? Check(sigma2, tau2, size) : status;
        double weight = Weight(sigma2, tau2, size);
        for (int a = 0; a < order && status == KernelStatus.Ok; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                // The column of ones has mean 1, and no part within the cluster.
                double within = b == 0 ? 0 : ClusterSummary.Triangular(summary)[Triangle.At(a - 1, b - 1)];
                double form = Form(sigma2, weight, within, a == 0 ? 1 : means[a - 1], b == 0 ? 1 : means[b - 1]);
                forms[a * order + b] = form;
                forms[b * order + a] = form;
            }
        }

        return Doubles.Answer(status, forms);
    }

    /// <summary>Gives log|V| = N log sigma² + log(1 + N lambda).</summary>
    public static KernelStatus LogDeterminant(double sigma2, double tau2, int size, out double value)
    {
        value = size * Math.Log(sigma2) + Math.Log(Inflation(sigma2, tau2, size));
        return Doubles.Answer(size < 0 ? KernelStatus.WrongSize : Check(sigma2, tau2, size), new Span<double>(ref value));
    }

    /// <summary>x' V^-1 y = (W_xy + w mean(x) mean(y)) / sigma², where W_xy is their centered cross-product.</summary>
    private static double Form(double sigma2, double weight, double within, double meanX, double meanY) =>
        (within + weight * meanX * meanY) / sigma2;

    private static double Weight(double sigma2, double tau2, double size) =>
        new Scalar.Exchangeable(tau2 / sigma2).Weight(size).Value;

    private static double Inflation(double sigma2, double tau2, double size) =>
        new Scalar.Exchangeable(tau2 / sigma2).Inflation(size).Value;

    private static KernelStatus Check(double sigma2, double tau2, double size) =>
        !double.IsFinite(sigma2) || !double.IsFinite(tau2) ? KernelStatus.NotFinite
        : sigma2 > 0 && Inflation(sigma2, tau2, size) > 0 ? KernelStatus.Ok
        : KernelStatus.NotPositiveDefinite;

    /// <summary>Summed from the first value, so that a large offset costs no accuracy.</summary>
    private static double Mean(ReadOnlySpan<double> values)
    {
        double shift = 0;
        foreach (double value in values)
        {
            shift += value - values[0];
        }

        return values.IsEmpty ? 0 : values[0] + shift / values.Length;
    }
}
