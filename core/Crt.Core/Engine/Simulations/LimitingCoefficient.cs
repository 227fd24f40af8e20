using Crt.Kernels;

namespace Crt;

/// <summary>
/// The true value of a logistic or Poisson coefficient: what the estimator tends to as the clusters grow many. Odds
/// ratios do not collapse, so it is conditional for a mixed model, marginal otherwise, and moves with the covariates.
/// As in <see cref="TrueEffect"/>, the draw is fixed, and everybody's outcome is seen.
/// </summary>
internal static class LimitingCoefficient
{
    private const int Trials = 64, MostClusters = 4096, FewestClusters = 50;
    private const double RowsPerTrial = 1 << 17;

    /// <summary>
    /// Laplace's method has a bias of its own, which quadrature measures on the first few of the same trials.
    /// </summary>
    private const int Points = 9, TrialsByQuadrature = 4;

    /// <summary>No simulation's seed is likely to be this, so the two share no random numbers.</summary>
    private const long Seed = long.MinValue + 1;

    public static Measure Of(Scenario scenario, AnalysisOptions analysis, Estimator estimator, bool stratified)
    {
        // In so large a trial any lost cluster would make the strata irregular, so they count only if the allocation
        // makes them so: by a share that varies, or by the rounding of one that is not a half.
        Family family = analysis.Family;
        bool adjusts = stratified && (scenario.PiVaries || analysis.Pi.Or(scenario.Pi) != 0.5);
        var settings = new FitSettings
        {
            Models = ModelList.Of(family, estimator),
            Method = VarianceTraits.ModelBased,
            Flags = adjusts ? FitFlags.Stratified : FitFlags.None,
        };
        (ScenarioProgram program, int clusters) = Population(scenario, settings);
        FitResult[] Fits(int count, int points)
        {
            var plan = new SimulationPlan(program.Shape, settings with { Quadrature = points }, clusters, Seed);
            Limits.RequireRoom(plan.WorkspaceLength(), default, clusters, program.Shape.Covariates);
            return Backend.Simd.Collect(new(program, plan, 1, count), null, CancellationToken.None);
        }

        FitResult[] laplace = Fits(Trials, 1);
        FitStatus[] failures = [.. laplace.Select(fit => fit.Status).Where(status => status != FitStatus.Ok)];
        if (failures.Length > Trials / 4)
        {
            Problem problem = Failures.Explain(failures.CountBy(status => status).MaxBy(each => each.Value).Key);
            throw new ProblemException(
                problem.Cause,
                $"Under {Flags.Family.With(family)}, {Names.Of(estimator)} has no true value in '{scenario.Name}': "
                    + $"{problem.Phrase}.");
        }

        Measure limit = Mean(laplace.Select(fit => fit.Estimate));
        Measure bias = estimator.IsMixed
            ? Mean(Fits(TrialsByQuadrature, Points).Zip(laplace, (exact, rough) => rough.Estimate - exact.Estimate))
            : default;

        // Rounded far below its error, so that machines which differ in the last bits score their shards alike.
        return new Measure(Math.Round(limit.Value - bias.Value, 6), Math.Round(double.Hypot(limit.Mcse, bias.Mcse), 6));
    }

    private static (ScenarioProgram Program, int Clusters) Population(Scenario scenario, FitSettings settings)
    {
        ScenarioProgram rows = scenario.Source.Program;
        bool summarizes =
            rows.Shape.Observed == 0 && !DrawnCells.AreNeeded(new SimulationPlan(rows.Shape, settings, 2, Seed).Fit);
        int affordable = (int)Math.Clamp(RowsPerTrial / rows.Shape.TypicalRows, FewestClusters, MostClusters);
        return summarizes && scenario.Source.Summaries is Success<ScenarioProgram> summaries
            ? (summaries.Value, MostClusters)
            : (rows with { Shape = rows.Shape with { Observed = 0 } }, affordable);
    }

    private static Measure Mean(IEnumerable<double> estimates)
    {
        double[] fitted = [.. estimates.Where(double.IsFinite)];
        return fitted.Length < 2 ? default : SampleErrors.Mean(fitted);
    }
}
