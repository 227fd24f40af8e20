using Crt.Kernels;
using MathNet.Numerics.LinearAlgebra;

namespace Crt;

/// <summary>
/// The HTZ approximation (Pustejovsky and Tipton, 2018). CR2 for q coefficients is taken as Wishart on eta degrees of
/// freedom, which match its total variance under the working model; a Wald statistic is then Hotelling's T².
/// </summary>
internal static class Hotelling
{
    /// <summary>
    /// eta = q (q + 1) over the sum, for all s, t, i and j, of B_st,ij B_ts,ij + B_ss,ij B_tt,ij. Here
    /// B_st,ij = 1(i = j) g_si' g_ti - h_si' h_tj, for coefficients transformed so that CR2's expectation is the
    /// identity.
    /// </summary>
    /// <param name="trial">An unstratified trial.</param>
    /// <param name="options">Its one estimator, with CR2.</param>
    /// <param name="covariates">Which covariates' coefficients are tested.</param>
    public static double DegreesOfFreedom(Trial trial, AnalysisOptions options, IEnumerable<int> covariates)
    {
        int[] columns = [.. covariates.Select(covariate => Design.FirstCovariate + covariate)];
        (Matrix<double> G, Matrix<double> H)[] clusters =
        [
            .. SandwichParts.Of(trial.Rows, options.Settings(stratified: false), columns).Select(parts => (
                CreateMatrix.DenseOfColumnArrays(parts.Select(part => part.Weights)),
                CreateMatrix.DenseOfColumnArrays(parts.Select(part => part.Projection)))),
        ];
        Matrix<double> expectation =
            clusters.Select(cluster => Own(cluster.G, cluster.H)).Aggregate((sum, own) => sum + own);
        Matrix<double> whitening = expectation.Cholesky().Factor.Inverse().Transpose();
        clusters = Array.ConvertAll(clusters, cluster => (cluster.G * whitening, cluster.H * whitening));

        int q = columns.Length;
        double total = clusters.Sum(cluster => Terms(Own(cluster.G, cluster.H)));
        for (int s = 0; s < q; s++)
        {
            for (int t = 0; t < q; t++)
            {
                total += 2 * BetweenClusters(clusters.Select(cluster => (cluster.H.Column(s), cluster.H.Column(t))));
            }
        }

        return q * (q + 1) / total;
    }

    /// <summary>B_ii.</summary>
    private static Matrix<double> Own(Matrix<double> g, Matrix<double> h) =>
        g.TransposeThisAndMultiply(g) - h.TransposeThisAndMultiply(h);

    private static double Terms(Matrix<double> own) => Math.Pow(own.FrobeniusNorm(), 2) + Math.Pow(own.Trace(), 2);

    /// <summary>The terms with j before i, from the running sum of h_sj h_tj'.</summary>
    private static double BetweenClusters(IEnumerable<(Vector<double> S, Vector<double> T)> projections)
    {
        Matrix<double>? earlier = null;
        double sum = 0;
        foreach ((Vector<double> s, Vector<double> t) in projections)
        {
            earlier ??= CreateMatrix.Dense<double>(s.Count, s.Count);
            sum += (t * (earlier * s)) + (s * (earlier * t));
            earlier.Add(s.OuterProduct(t), earlier);
        }

        return sum;
    }
}
