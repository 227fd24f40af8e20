using MathNet.Numerics.LinearAlgebra;

namespace Crt;

/// <summary>
/// The HTZ approximation (Pustejovsky and Tipton, 2018). CR2 for q contrasts is taken as Wishart on eta degrees of
/// freedom, which match its total variance under the working model; a Wald statistic is then Hotelling's T².
/// </summary>
internal static class Hotelling
{
    /// <summary>
    /// eta = q (q + 1) over the sum, for all s, t, i and j, of B_st,ij B_ts,ij + B_ss,ij B_tt,ij. Here
    /// B_st,ij = 1(i = j) g_si' g_ti - h_si' h_tj, for contrasts transformed so that CR2's expectation is the
    /// identity. For one contrast this is Satterthwaite's approximation.
    /// </summary>
    /// <param name="clusters">For each, the products g_s' g_t, and a column with each h_s.</param>
    public static double DegreesOfFreedom((Matrix<double> Products, Matrix<double> H)[] clusters)
    {
        Matrix<double>[] own = Array.ConvertAll(clusters, each => each.Products - each.H.TransposeThisAndMultiply(each.H));
        Matrix<double> whitening = own.Aggregate((sum, next) => sum + next).Cholesky().Factor.Inverse().Transpose();
        Matrix<double>[] projections = Array.ConvertAll(clusters, cluster => cluster.H * whitening);
        int q = whitening.RowCount;
        double total = own.Sum(each => Terms(whitening.TransposeThisAndMultiply(each) * whitening));
        for (int s = 0; s < q; s++)
        {
            for (int t = 0; t < q; t++)
            {
                total += 2 * BetweenClusters(projections.Select(h => (h.Column(s), h.Column(t))));
            }
        }

        return q * (q + 1) / total;
    }

    /// <summary>The terms with j = i, from B_ii.</summary>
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
