using Crt.Kernels;

namespace Crt.Props;

/// <summary>
/// Two routes to one answer, over the awkward designs. Each law counts the fits that it compared, since two routes that
/// both refuse everything would agree too.
/// </summary>
public class Seams
{
    private static readonly Estimator[] OnIndividuals = [MixedAncova1, IndividualAncova1, GeeAncova1];

    private int compared;

    [Fact]
    public void Grouped_rows_equal_their_individuals()
    {
        var logistic = new AnalysisOptions { Family = Family.Binomial, Estimators = [.. OnIndividuals, MixedAncova2] };

        // Under an exposure a GEE's correlation is between rows, which grouping changes.
        var counts = new AnalysisOptions { Family = Family.Poisson, Estimators = [MixedAncova1, IndividualAncova1] };
        Law.Holds(Outcomes.SmallDesigns(), 12, design =>
        {
            foreach (var basis in new[] { logistic, counts })
            {
                var rows = Coarse(design.Drawn(basis.Family));
                var grouped = Grouped(rows, basis.Family);
                Agree(Trial.Create(rows), Trial.Create(grouped), basis, 1e-3);
                Agree(Trial.Create(rows), Trial.Create(grouped), basis.WithVariance(Variance.Model), 1e-3);
                Agree(Trial.Create(rows), Trial.Create(grouped), basis with { Estimand = Estimand.ClusterAverage }, 1e-3);
            }
        });
        Assert.InRange(compared, 120 * Law.Depth, int.MaxValue);
    }

    /// <summary>
    /// The weighting is made to run although nobody is missing. It always has an intercept and a share treated for each
    /// stratum, so the other route is given those too, where it would not take them of itself.
    /// </summary>
    [Fact]
    public void Weighting_with_nobody_missing_equals_standardizing()
    {
        Law.Holds(Outcomes.SmallDesigns(), 12, design =>
        {
            // With many cluster-level terms, a GEE's correlation is near the edge, where the two routes can settle apart.
            var marginal = design is { Allotment: Allotment.Complete, ClusterCovariates: 0 } ? GeeAncova1 : IndividualAncova1;
            foreach (var (family, estimator) in Outcomes.Families.SelectMany(each => new[] { (each, MixedAncova1), (each, marginal) }))
            {
                var data = design.Drawn(family);
                var trial = Trial.Create(data).OrThrow();
                var options = new AnalysisOptions { Family = family, Estimand = Estimand.IndividualAverage };
                options = (trial.IsStratified ? options.WithPi(0.4) : options).WithEstimators(estimator);
                var strata = StratumCount.Of(trial);
                bool alike = trial.IsStratified && strata.All(stratum => stratum.Share == strata[0].Share);
                var plain = Trial.Create(alike ? data.WithCategories("stratum", data.Strata) : data);
                var standardized = plain.Results(alike ? options with { Pi = default } : options)[0];
                var weighted = ((Result<Trial>)(trial with { Incomplete = data }))
                    .Results(options with { MissingOutcomes = MissingOutcomes.Weight })[0];
                Assert.True(standardized.IsSuccess == weighted.IsSuccess, $"{family}: {standardized.Status()}, {weighted.Status()}");
                if (standardized is Success<Estimate> { Value: var expected })
                {
                    // Strata of one share narrow the other route's variance by a formula, unless they are pairs.
                    var actual = weighted.OrThrow();
                    bool narrowed = alike && !OuterJackknife.Of(trial).OmitsStrata;
                    Outcomes.Same(
                        expected.Numbers(options),
                        narrowed ? (actual.Value, expected.StandardError, expected.DegreesOfFreedom) : actual.Numbers(options),
                        1e-3,
                        $"{family} {estimator}");
                    compared++;
                }
            }
        });
        Assert.InRange(compared, 30 * Law.Depth, int.MaxValue);
    }

    [Fact]
    public void Simulating_equals_generating_and_analyzing()
    {
        Law.Holds(Outcomes.SmallDesigns(), 6, design =>
        {
            foreach (var options in Methods().Concat(Estimands()).Where(IsValid))
            {
                var scenario = design.Of(options.Family);
                var asked = new SimulationOptions { Replicates = 2, Seed = Law.Seed, Analysis = options };
                var planned = scenario.PiVaries ? options : options.WithPi(scenario.Pi);
                foreach (var replicate in scenario.Replicates(asked).OrThrow())
                {
                    var analyzed = Trial.Create(design.Drawn(options.Family, replicate.Number))
                        .Results(planned.WithEstimators(replicate.Estimator))[0];
                    var simulated = replicate.Result.Map(
                        fit => (fit.Estimate, options.IsModelBased ? fit.ModelSe.Value : fit.RobustSe, fit.DegreesOfFreedom));
                    Agree(analyzed, simulated, options, 1e-4, $"{Words(options)} {replicate.Estimator}");
                }
            }
        });
        Assert.InRange(compared, 600 * Law.Depth, int.MaxValue);
    }

    [Fact]
    public void The_batch_equals_the_single_fit_with_its_status()
    {
        HashSet<string> statuses = [];
        Law.Holds(Outcomes.SmallDesigns(), 6, design =>
        {
            foreach (var options in Methods())
            {
                // The last is too small for most methods.
                Trial[] trials =
                [
                    .. new[] { design, design with { Lost = 0.1 }, design with { Clusters = 6, Lost = 0 } }
                        .Select(each => Trial.Create(each.Drawn(options.Family)))
                        .OfType<Success<Trial>>()
                        .Select(each => each.Value),
                ];
                foreach (var (trial, batched) in trials.Zip(Batch(trials, options)))
                {
                    var single = ((Result<Trial>)trial).Results(options)[0];
                    Agree(single, batched, options, 1e-9, $"{Words(options)} {options.Estimators[0]}");
                    statuses.Add(single.Status());
                }
            }
        });
        Assert.InRange(compared, 500 * Law.Depth, int.MaxValue);
        Assert.Superset(new HashSet<string> { "fitted", "InvalidOption", "TooFewClusters" }, statuses);
    }

    /// <summary>Every family and variance, with an estimator of each level, whether or not they go together.</summary>
    private static IEnumerable<AnalysisOptions> Methods() =>
        from family in Outcomes.Families
        from variance in Enum.GetValues<Variance>()
        from estimator in OnIndividuals.Append(IndividualAncova2).Append(ClusterAncova1)
        select new AnalysisOptions { Family = family, Variance = variance, Estimators = [estimator] };

    private static IEnumerable<AnalysisOptions> Estimands() =>
        from family in Outcomes.Families
        from estimand in new[] { Estimand.ClusterAverage, Estimand.IndividualAverage }
        let scale = family == Family.Gaussian || estimand == Estimand.ClusterAverage ? EffectScale.Difference : EffectScale.Ratio
        select new AnalysisOptions { Family = family, Estimand = estimand, Scale = scale, Estimators = [.. OnIndividuals] };

    private static bool IsValid(AnalysisOptions options) => Result<AnalysisOptions>.Catching(() => options.Checked([])).IsSuccess;

    private static string Words(AnalysisOptions options) => $"{options.Family} {options.Variance} {options.Estimand}";

    private static Result<(double, double, double)>[] Batch(Trial[] trials, AnalysisOptions options)
    {
        static int[] Starts(IEnumerable<int> lengths) =>
            [.. lengths.Aggregate(new List<int> { 0 }, (all, n) => [.. all, all[^1] + n])];
        var fits = new FitResult[trials.Length];
        var batch = new TrialBatch
        {
            TrialStarts = Starts(trials.Select(trial => trial.Clusters.Length)),
            ClusterStarts = Starts(trials.SelectMany(trial => trial.Clusters).Select(cluster => cluster.Size)),
            Treated = trials.SelectMany(trial => trial.Clusters).Select(cluster => cluster.Treated).ToArray(),
            Strata = trials.Where(trial => trial.IsStratified).SelectMany(trial => trial.Rows.Strata.ToArray()).ToArray(),
            Outcome = trials.SelectMany(trial => trial.Outcome).ToArray(),
            Covariates = trials[0].Covariates.SelectMany((_, c) => trials.SelectMany(each => each.Covariates[c].Values)).ToArray(),
        };
        try
        {
            BatchFit.Run(batch, options.Estimators.AsSpan(), new() { Family = options.Family, Variance = options.Variance }, fits);
        }
        catch (ArgumentException refusal)
        {
            return [.. trials.Select(_ => (Result<(double, double, double)>)new Problem(Cause.InvalidOption, refusal.Message))];
        }

        return Array.ConvertAll<FitResult, Result<(double, double, double)>>(fits, fit =>
            fit.Status == FitStatus.Ok ? (fit.Estimate, fit.StandardError, fit.DegreesOfFreedom) : Failures.Explain(fit.Status));
    }

    /// <summary>With covariates of three values, so that rows share them, and a rare level that often has no events.</summary>
    private static TrialData Coarse(TrialData data) =>
        (data with
        {
            Covariates = [.. data.Covariates.Cast<NumericCovariate>().Select(x => x with { Values = [.. x.Values.Select(Third)] })],
        }).WithCategories("kind", data.Outcome.Select((_, row) => row % 37 == 0 ? "" : "usual"));

    private static double Third(double value) => Math.Clamp(Math.Round(value), -1, 1) + 0.0;

    private static TrialData Grouped(TrialData rows, Family family)
    {
        string Key(int row) => rows.Clusters[row] + string.Concat(rows.Covariates.Select(x =>
            x is NumericCovariate number ? $" {number.Values[row]}" : $" {((CategoricalCovariate)x).Values[row]}"));
        int[][] cells = [.. Enumerable.Range(0, rows.Outcome.Length).GroupBy(Key, (_, same) => same.ToArray())];
        System.Collections.Immutable.ImmutableArray<T> First<T>(IReadOnlyList<T> column) =>
            column.Count == 0 ? [] : [.. cells.Select(cell => column[cell[0]])];
        var events = cells.Select(cell => cell.Sum(row => rows.Outcome[row]));
        var grouped = new TrialData(First(rows.Clusters), First(rows.Treated), [.. events])
        {
            Strata = First(rows.Strata),
            Covariates =
            [
                .. rows.Covariates.Select(x => x is NumericCovariate number
                    ? (Covariate)(number with { Values = First(number.Values) })
                    : new CategoricalCovariate(x.Name, First(((CategoricalCovariate)x).Values))),
            ],
        };
        var sizes = cells.Select(cell => (double)cell.Length);
        return family == Family.Binomial ? grouped.WithTrials(sizes) : grouped.WithExposure(sizes);
    }

    private void Agree(Result<Trial> expected, Result<Trial> actual, AnalysisOptions options, double tolerance)
    {
        foreach (var (a, b, estimator) in expected.Results(options).Zip(actual.Results(options), options.Estimators))
        {
            Agree(a, b.Map(estimate => estimate.Numbers(options)), options, tolerance, $"{Words(options)} {estimator}");
            if (options.Family == Family.Binomial && a is Success<Estimate> found)
            {
                Assert.Equal(found.Value.SetAside, b.OrThrow().SetAside);
            }
        }
    }

    private void Agree(
        Result<Estimate> expected, Result<(double, double, double)> actual, AnalysisOptions options, double tolerance, string what)
    {
        Assert.Equal($"{what}: {expected.Status()}", $"{what}: {actual.Status()}");
        if (expected is Success<Estimate> found)
        {
            Outcomes.Same(found.Value.Numbers(options), actual.OrThrow(), tolerance, what);
            compared++;
        }
    }
}
