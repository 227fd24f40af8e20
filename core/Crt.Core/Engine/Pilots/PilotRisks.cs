using Crt.Kernels;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using MathNet.Numerics.RootFinding;
using MathNet.Numerics.Statistics;

namespace Crt;

/// <summary>
/// A binary pilot's clusters as risks. The controls keep the pilot's control risk, the treated get it plus the effect,
/// and both keep the pilot's ICC, as in a <see cref="TrialDesign"/>.
/// </summary>
/// <param name="Low">The outcome's lower value.</param>
/// <param name="Control">The share of the control arm that has the higher one.</param>
/// <param name="Variance">The outcome's variance within the pilot's arms.</param>
internal sealed record PilotRisks(double Low, double Control, double Variance)
{
    private const double Margin = 1e-9, LargestCorrelation = 0.98;

    /// <summary>Null unless the outcome has two values, 1 apart.</summary>
    public static PilotRisks? Of(Trial pilot)
    {
        double low = pilot.Outcome.Min();
        if (!pilot.Outcome.All(value => value == low || value == low + 1))
        {
            return null;
        }

        ILookup<bool, double> arms = pilot.Clusters
            .SelectMany(cluster => Enumerable.Repeat(cluster.Treated, cluster.Size))
            .Zip(pilot.Outcome)
            .ToLookup(row => row.First, row => row.Second - low);
        double control = arms[false].Average();
        AnalysisOptions.Require(
            control is > 0 and < 1,
            $"Everyone in the pilot's control arm has the outcome {control + low}, so it gives no risk to plan from. "
                + $"Plan from an assumed control rate and ICC instead.");
        double variance = arms.Sum(arm => arm.Count() * arm.PopulationVariance()) / pilot.Individuals;
        return new PilotRisks(low, control, variance);
    }

    /// <summary>
    /// The outcome's variance in an arm whose risk is above the control's by a difference, over the pilot's.
    /// </summary>
    public double RelativeVariance(double difference) => (Control + difference) * (1 - Control - difference) / Variance;

    /// <summary>Fills in what a pool needs for a binary outcome, in place of the clusters' own covariances.</summary>
    public void Write(PilotPopulation population, double effect, Pool pool, double[] constants)
    {
        int p = population.Sample.Covariates;
        Vector<double> loadings = Vector<double>.Build.DenseOfEnumerable(population.Slopes.Append(1));
        Vector<double> between = loadings.PointwiseMultiply(population.Iccs.PointwiseSqrt());
        Vector<double> departures = population.Centers.Column(p) + population.Deviations * between;
        double residualVariance = population.Residuals.PopulationVariance() * population.Fit.Icc;
        (constants[Pool.IsBinary], constants[Pool.Low]) = (1, Low);
        for (int arm = 0; arm < 2; arm++)
        {
            double mean = Control + arm * effect, scale = Math.Sqrt(RelativeVariance(arm * effect));
            Vector<double> risks = Around(mean, scale * departures);
            double correlation = scale * scale * residualVariance / risks.Average(risk => risk * (1 - risk));
            constants[Pool.ArmScale + arm] = scale;
            constants[Pool.Concentration + arm] = 1 / Math.Clamp(correlation, Margin, LargestCorrelation) - 1;
            for (int i = 0; i < risks.Count; i++)
            {
                constants[pool.Records + i * pool.RecordLength + Pool.Risk + arm] = risks[i];
            }
        }

        WriteCovariates(population.Sample, pool, constants);
    }

    /// <summary>The departures as risks, shifted so that they keep their mean once none is outside 0 to 1.</summary>
    private static Vector<double> Around(double mean, Vector<double> departures)
    {
        double margin = Margin * Math.Min(mean, 1 - mean), reach = 1 + departures.AbsoluteMaximum();
        Vector<double> At(double shift) =>
            departures.Map(departure => Math.Clamp(shift + departure, margin, 1 - margin), Zeros.Include);
        _ = Bisection.TryFindRoot(shift => At(shift).Mean() - mean, -reach, reach, 1e-14, 100, out double root);
        return At(root);
    }

    /// <summary>Regresses the covariates on the outcome within clusters.</summary>
    private static void WriteCovariates(PilotSample sample, Pool pool, double[] constants)
    {
        int p = sample.Covariates;
        Matrix<double> within = sample.Within / Math.Max(1, sample.WithinDf);
        Vector<double> readings = within[p, p] > 0 ? within.Column(p) / within[p, p] : 0 * within.Column(p);
        Matrix<double> noise = within - within[p, p] * readings.OuterProduct(readings);

        // Correlations have a root that is accurate whatever the units, and a cluster-level covariate gets exact zeros.
        Vector<double> sds = within.Diagonal().PointwiseSqrt();
        Evd<double> eigen = noise.SubMatrix(0, Math.Max(p, 1), 0, Math.Max(p, 1))
            .MapIndexed((u, v, covariance) => sds[u] * sds[v] > 0 ? covariance / (sds[u] * sds[v]) : 0)
            .Evd(Symmetricity.Symmetric);
        for (int v = 0; v < p; v++)
        {
            constants[pool.Readings + v] = readings[v];
            for (int factor = 0; factor < p; factor++)
            {
                double root = Math.Sqrt(Math.Max(0, eigen.D[factor, factor]));
                constants[pool.NoiseRoot + factor * p + v] = sds[v] * eigen.EigenVectors[v, factor] * root;
            }
        }

        for (int i = 0; i < sample.Clusters.Length; i++)
        {
            int record = pool.Records + i * pool.RecordLength;
            PilotClusters.WriteTriangle(noise, constants.AsSpan(record + pool.Covariances));
        }
    }
}
