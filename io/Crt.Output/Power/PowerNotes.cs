using static Crt.Output.Numbers;

namespace Crt.Output;

/// <summary>What the reader of a power analysis should be told.</summary>
internal sealed class PowerNotes(IReadOnlyList<PowerCell> cells, PowerGoal? goal, AnalysisOptions options)
{
    private readonly Solution[] all = [.. cells.SelectMany(cell => cell.Solutions)];

    /// <summary>Whether the failed replicates are more than a few: over 1 in 100.</summary>
    public static bool FailsOften(Performance? result) => result?.Failed > 0.01 * (result?.Failed + result?.Replicates);

    public static string Spaced(string field) => string.Concat(
        field.Select(letter => char.IsAsciiLetterUpper(letter) ? " " + char.ToLowerInvariant(letter) : $"{letter}"));

    public IEnumerable<string> Write() =>
    [
        .. LowLevel.Notes(options.Level), .. IdleOptions.Notes(options), .. Refusals(), .. Pilot(), .. Counts(),
        .. Unreached(), .. TypeOneErrors(), .. Effects(), .. TooFewAssignments(), .. Failures(),
    ];

    private static string Listed(IEnumerable<Solution> solutions) =>
        string.Join(", ", solutions.Select(solution => solution.Power.Name).Distinct());

    private static bool Holds(Solution? solution) =>
        solution is { Reached: true } && solution.Power.Calibration == Calibration.Nominal;

    private static bool RejectsMoreThanUnderNull(Solution solution) =>
        solution.Power is { Power.HasValue: true, TypeOneError.HasValue: true } found
        && found.Power.Value.Interval.Low > found.TypeOneError.Value.Interval.High;

    private IEnumerable<string> Refusals() =>
        cells.Where(cell => cell.Problem is not null).Select(cell =>
        {
            IEnumerable<string> settings = cell.Settings
                .Where(setting => cells.Any(other => !other.Settings.Contains(setting)))
                .Select(setting => Invariant($"{Spaced(setting.Name)} {setting.Value}"));
            bool clustersVary = cells.Any(other => other.Clusters != cell.Clusters);
            string design =
                string.Join(", ", clustersVary ? settings.Prepend(Invariant($"{cell.Clusters} clusters")) : settings);
            return $"There is no answer for {design}. {cell.Problem!.Message}";
        });

    private IEnumerable<string> Pilot()
    {
        if (all[0].Scenario.Source is not PilotClusters pilot)
        {
            yield break;
        }

        PilotSample sample = pilot.Sample;
        string strata = sample.IsStratified
            ? Invariant($", in {sample.Strata.Length:N0} whole {(sample.Strata.Length == 1 ? "stratum" : "strata")}")
            : "";
        string binary = pilot.Risks is { } risks
            ? $" The outcome stays binary, with the control arm's risk of {Percent(risks.Control)}."
            : "";
        yield return $"Trials resample the pilot's {Names.Count(sample.Clusters.Length, "cluster")}{strata}, "
            + $"without its own effect.{binary}";
        if (sample.LoneStrata.Length > 0)
        {
            string lone = string.Join(", ", sample.LoneStrata.Take(10).Select(name => $"'{name}'"));
            yield return "Strata of one cluster cannot show how clusters differ within strata, and are left out: "
                + $"{lone}{(sample.LoneStrata.Length > 10 ? ", ..." : "")}.";
        }

        Solution[] ranged = [.. all.Where(solution => solution.Reached && solution.Power.ClustersRange.HasValue)];
        if (ranged.Length > 0)
        {
            Interval range = ranged[0].Power.ClustersRange.Value;
            string which = all.Length > 1 ? $" first, for {ranged[0].Power.Name}," : "";
            yield return "The pilot's variance is only an estimate, which the Monte Carlo interval leaves out. "
                + $"Its 95% interval means that the power shown{which} "
                + Invariant($"may take from {range.Low:N0} to {range.High:N0} clusters in total.");
        }

        if (pilot.Fit(adjusted: true).Tau2 == 0 || pilot.Fit(adjusted: false).Tau2 == 0)
        {
            yield return "The pilot's clusters differ no more than chance alone would make them, "
                + "and so do the simulated ones. That is seldom true of a larger trial: "
                + "plan nearer the top of the range.";
        }
    }

    private IEnumerable<string> Counts()
    {
        bool isCount = all[0].Scenario.IsDesign && TrialDesign.Of(all[0].Scenario.Definition).ControlMean > 0;
        if (isCount && !cells[0].Settings.Any(setting => setting.Name == "dispersion"))
        {
            yield return "Within a cluster, the counts are taken to be Poisson, with a variance equal to their mean. "
                + "Most real counts vary more, which can cost much of the power. "
                + "Give their variance over their mean with --dispersion.";
        }
    }

    private IEnumerable<string> Unreached() =>
        all.Where(solution => !solution.Reached).GroupBy(solution => solution.Value).Select(unreached =>
        {
            int replicates = unreached.Min(solution => solution.Power.Performance.Replicates);
            string advice = goal!.Unknown == Unknown.ClusterSize
                ? " More people per cluster do not shrink the variation between clusters: add clusters."
                : "";
            return Invariant($"No {goal.Words} up to {unreached.Key:#,0.#####} reaches {Percent(goal.Target, 0)} ")
                + $"power ({Listed(unreached)}); the power shown is at that value, "
                + Invariant($"from {replicates:N0} replicates.{advice}");
        });

    /// <summary>cr2 is advised only where it was run on the same designs, and held its level.</summary>
    private IEnumerable<string> TypeOneErrors()
    {
        (Calibration Verdict, string Words, string Harm)[] faults =
        [
            (Calibration.Liberal, "too high, above", "which flatters the power"),
            (Calibration.Conservative, "too low, below", "which costs power"),
        ];
        foreach ((Calibration verdict, string words, string harm) in faults)
        {
            string Note(string whose, Solution[] found) =>
                $"{whose} type I error is {words} {Percent(options.Alpha)} ({Listed(found)}), {harm}.";
            bool HasFault(Solution solution) => solution.Power.Calibration == verdict;
            Solution[] own = [.. all.Where(HasFault)];
            Solution[] second = [.. all.Select(PowerRow.RecommendedOf).OfType<Solution>().Where(HasFault)];
            if (own.Length > 0)
            {
                bool mended = own.All(solution => Holds(PowerRow.RecommendedOf(solution)));
                string reference = options.DegreesOfFreedom.HasValue || options.Interval != IntervalKind.T
                    ? ", and t intervals on its own degrees of freedom"
                    : "";
                yield return Note("The", own)
                    + (mended ? $" cr2 holds the level here: plan, and analyze, with --variance cr2{reference}." : "");
            }

            if (second.Length > 0)
            {
                yield return Note("With cr2, the", second);
            }
        }
    }

    private IEnumerable<string> Effects()
    {
        bool difference = options.Scale == EffectScale.Difference;
        double tested = options.Natural(options.NullEffect);
        bool IsNull(Solution solution) => options.IsOnLinkScale
            ? Math.Abs(solution.Power.Effect - tested) <= 4 * solution.Power.Performance.Effect.Mcse
            : solution.Power.Effect == tested;
        if (goal is null && options.Side == 0 && all.All(IsNull))
        {
            Solution[] misled = [.. all.Where(RejectsMoreThanUnderNull)];
            yield return $"The true effect is {(difference ? "0" : "a ratio of 1")}, " + (misled.Length == 0
                ? "so the power is only the type I error. Give one with --effect."
                : $"so every rejection is an error. There are more ({Listed(misled)}) than the type I error says, "
                    + "which is that of trials where treatment changes nobody's outcome: look for bias with crt simulate.");
        }

        bool IsOnNullSide(Solution solution) => options.Side * (solution.Power.Effect - tested) <= 0;
        if (goal is null && options.Side != 0 && all.All(IsOnNullSide))
        {
            yield return Invariant($"The true effect is not {(options.Side > 0 ? "above" : "below")} {tested:G6}, ")
                + "so every rejection is an error. Check the signs of --effect and --margin.";
        }

        if (options.NullEffect != 0 && !options.IsOnLinkScale)
        {
            yield return all.Any(solution => solution.Power.TypeOneError.HasValue)
                ? Invariant($"The type I error is that of trials whose true effect is the margin, {tested:G6}.")
                : "There is no type I error, because the scenario's parameter 'effect' is not the effect being tested.";
        }

        if (options.IsOnLinkScale)
        {
            yield return SimulationPresentation.OwnTruths(options) + " The SE is that of its logarithm.";
            int compared = goal is null ? cells.Max(cell => cell.Solutions.Length) : 1;
            foreach (string efficiency in SimulationPresentation.EfficiencyNotes(options, compared))
            {
                yield return efficiency;
            }

            if (options.NullEffect != 0 && all.Any(solution => !solution.Power.TypeOneError.HasValue))
            {
                yield return "The margin is drawn as a marginal ratio, "
                    + "so an estimator whose own ratio then differs has no type I error.";
            }
        }

        bool byRatio = !difference
            || cells[0].Settings.Any(setting => setting.Name.EndsWith("Ratio", StringComparison.Ordinal));
        OutcomeForm? form = all[0].Scenario.Shift?.Form;
        if (form == OutcomeForm.Whole || (form == OutcomeForm.Continuous && byRatio))
        {
            yield return "The effect is reached by adding a constant to the treated outcomes, so their spread stays as it is. "
                + "If treatment scales the outcome, give the scenario a parameter for that, and use --set.";
        }

        if (OtherEffect() is { } note)
        {
            yield return note;
        }
    }

    /// <summary>A note on the first design whose parameter 'effect' is not what is estimated; null if none.</summary>
    private string? OtherEffect()
    {
        foreach (PowerCell cell in cells)
        {
            double? given = cell.Settings.FirstOrDefault(setting => setting.Name == "effect")?.Value;

            // The true difference takes a large draw, and is the same for all of one design's estimators.
            bool oneDifference = options.IsOnLinkScale && goal is null;
            foreach (Solution solution in oneDifference ? cell.Solutions.Take(1) : cell.Solutions)
            {
                double? shown = goal?.Unknown == Unknown.Effect ? solution.Value : given;
                if (shown is { } value && Departure(solution, value) is { } found)
                {
                    string what = options.IsOnLinkScale ? "the difference in means" : "the effect being estimated";
                    return $"The effect shown is the scenario's parameter 'effect', which is not {what}: "
                        + Invariant($"at {value:G5}, that is {found:G3}.");
                }
            }
        }

        return null;
    }

    /// <summary>The true effect, or under a link the true difference, if it is not the value shown.</summary>
    private double? Departure(Solution solution, double shown)
    {
        if (options.IsOnLinkScale && solution.Scenario is not { IsDesign: false, Shift: null, Source: ComputedClusters })
        {
            return null;
        }

        (double found, double slack) = options.IsOnLinkScale
            ? Difference(solution.Scenario)
            : (solution.Power.Effect, 0.1 * solution.Power.Performance.EmpiricalSe.Or(default).Value);
        return Math.Abs(found - shown) > slack + 0.02 * Math.Abs(shown) ? found : null;

        static (double, double) Difference(Scenario scenario)
        {
            Measure truth = scenario.Source.Truth(Estimand.IndividualAverage, EffectScale.Difference);
            return (truth.Value, 4 * truth.Mcse);
        }
    }

    private IEnumerable<string> TooFewAssignments()
    {
        bool NeverRejects(Solution solution) => solution.Power.Power is { HasValue: true, Value.Value: 0 };
        if (options.Permutations > 0 && all.Any(NeverRejects))
        {
            yield return "A permutation test cannot reject where the clusters allow too few assignments: "
                + "at the 5% level, 3 + 3 clusters or 5 pairs are too few.";
        }
    }

    private IEnumerable<string> Failures()
    {
        foreach (string note in SimulationPresentation.FailureNotes(all.Select(solution => solution.Power.Performance)))
        {
            yield return note;
        }

        if (all.Any(solution => FailsOften(solution.Power.Performance)))
        {
            yield return "A trial that cannot be analyzed shows no effect, "
                + "so plan by the power counting failures, which is out of all the trials drawn.";
        }

        if (all.Any(solution => solution.Power.FailedUnderNull > solution.Power.Performance.Failed))
        {
            int most = all.Max(solution => solution.Power.FailedUnderNull);
            yield return Invariant($"Without an effect, up to {most:N0} replicates could not be fitted; ")
                + "they do not enter the type I error.";
        }
    }
}
