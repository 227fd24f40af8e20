using Crt.Kernels;

namespace Crt;

/// <summary>
/// A scenario's true effect from both potential outcomes of the same simulated people. The draw is fixed, so the value
/// belongs to the scenario and not to a run.
/// </summary>
internal static class TrueEffect
{
    private const int Batches = 64;
    private const double Rows = 1 << 24;

    /// <summary>Beyond any replicate of a simulation, so that the two share no random numbers.</summary>
    private const double FirstReplicate = 1L << 31;

    public static Measure Compute(ScenarioProgram program, Estimand estimand, EffectScale scale)
    {
        // The effect is that on everybody, whether or not their outcome would be seen.
        program = program with { Shape = program.Shape with { Observed = 0 } };
        int clusters =
            (int)Math.Clamp(Rows / Batches / program.Shape.TypicalRows, 2, 16_384 / (1 + program.Shape.Covariates / 8));
        var plan = new SimulationPlan(program.Shape, default, clusters, 0);
        Limits.RequireRoom(plan.Length, default, clusters, program.Shape.Covariates);
        ArmSums[] control = new ArmSums[Batches], treated = new ArmSums[Batches];
        new PotentialOutcomes(program, plan, FirstReplicate, control, treated).Draw();

        double effect = Contrast(control, treated);
        FitStatus status = control.Concat(treated).Max(sums => sums.Status);
        if (status != FitStatus.Ok || !double.IsFinite(effect))
        {
            bool finite = control.Concat(treated).All(sums => double.IsFinite(sums.Total));
            Problem problem = Failures.Explain(
                status != FitStatus.Ok ? status
                : finite && scale != EffectScale.Difference ? FitStatus.UndefinedScale
                : FitStatus.NotFinite);
            throw new ProblemException(problem.Cause, $"The true effect cannot be computed: {problem.Phrase}.");
        }

        // The jackknife over batches gives the Monte Carlo error on any scale.
        double error = new OuterJackknife(new bool[Batches], [])
            .StandardError(left => Contrast(Without(control, left), Without(treated, left)));
        return new Measure(effect, double.IsFinite(error) ? error : 0);

        static ArmSums[] Without(ArmSums[] arm, int batch) => [.. arm[..batch], .. arm[(batch + 1)..]];
        double Contrast(ArmSums[] untreated, ArmSums[] exposed) =>
            Contrasts<Lane1>.Of(scale, 0, Mean(untreated), Mean(exposed)).Value;
        double Mean(ArmSums[] arm) => estimand == Estimand.IndividualAverage
            ? arm.Sum(sums => sums.Total) / arm.Sum(sums => sums.Individuals)
            : arm.Sum(sums => sums.SumOfMeans) / arm.Sum(sums => sums.Clusters);
    }
}
