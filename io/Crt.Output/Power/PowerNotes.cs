namespace Crt.Output;

/// <summary>What the reader of a power analysis should be told. A check with nothing to say gives null.</summary>
internal sealed class PowerNotes(IReadOnlyList<PowerCell> cells, PowerGoal? goal, AnalysisOptions options)
{
    private readonly Solution[] all = [.. cells.SelectMany(cell => cell.Solutions)];
    private readonly double tested = options.Natural(options.NullEffect);

    /// <summary>Whether the failed replicates are more than a few: over 1 in 100.</summary>
    public static bool FailsOften(Performance? result) => result?.Failed > 0.01 * (result?.Failed + result?.Replicates);

    public static string Spaced(string field) => string.Concat(
        field.Select(letter => char.IsAsciiLetterUpper(letter) ? " " + char.ToLowerInvariant(letter) : $"{letter}"));

    public IEnumerable<Note> Write()
    {
        Note?[] notes =
        [
            .. OptionNotes.Of(options), .. cells.Select(Refusal), .. Pilot(), Counts(), .. Unreached(),
            .. TypeOneErrors(Calibration.Liberal, NoteOn.TypeOneErrorHigh),
            .. TypeOneErrors(Calibration.Conservative, NoteOn.TypeOneErrorLow),
            NoEffect(), .. options.IsOnLinkScale ? Ratios() : [Margin()], Shift(), OtherEffect(), .. Failures(),
        ];
        return notes.OfType<Note>();
    }

    private static string Listed(IEnumerable<Solution> solutions) =>
        string.Join(", ", solutions.Select(solution => solution.Power.Name).Distinct());

    private static bool Holds(Solution? solution) =>
        solution is { Reached: true } && solution.Power.Calibration == Calibration.Nominal;

    private static bool RejectsMoreThanUnderNull(Solution solution) =>
        solution.Power is { Power.HasValue: true, TypeOneError.HasValue: true } found
        && found.Power.Value.Interval.Low > found.TypeOneError.Value.Interval.High;

    private Note? Refusal(PowerCell cell)
    {
        IEnumerable<string> settings = cell.Settings
            .Where(setting => cells.Any(other => !other.Settings.Contains(setting)))
            .Select(setting => Invariant($"{Spaced(setting.Name)} {setting.Value}"));
        bool clustersVary = cells.Any(other => other.Clusters != cell.Clusters);
        IEnumerable<string> design = clustersVary ? settings.Prepend(Invariant($"{cell.Clusters} clusters")) : settings;
        return cell.Problem is { } problem ? NoteOn.ImpossibleDesign(string.Join(", ", design), problem) : null;
    }

    private Note?[] Pilot() => all[0].Scenario.Source is not PilotClusters { Sample: var sample } pilot ? [] :
    [
        NoteOn.PilotResampled(
            sample.Clusters.Length, sample.IsStratified ? sample.Strata.Length : null, pilot.Risks?.Control),
        sample.LoneStrata.Length > 0 ? NoteOn.PilotStrataLeftOut([.. sample.LoneStrata]) : null,
        Array.Find(all, solution => solution.Reached && solution.Power.ClustersRange.HasValue)?.Power is { } ranged
            ? NoteOn.PilotUncertain(all.Length > 1 ? ranged.Name : null, ranged.ClustersRange.Value)
            : null,
        pilot.Fit(adjusted: true).Tau2 == 0 || pilot.Fit(adjusted: false).Tau2 == 0
            ? NoteOn.PilotWithoutClustering()
            : null,
    ];

    private Note? Counts() =>
        all[0].Scenario.IsDesign && TrialDesign.Of(all[0].Scenario.Definition).ControlMean > 0
        && !cells[0].Settings.Any(setting => setting.Name == "dispersion")
            ? NoteOn.PoissonCountsAssumed()
            : null;

    private IEnumerable<Note> Unreached() =>
        from solution in all
        where !solution.Reached
        group solution by solution.Value into same
        let replicates = same.Min(solution => solution.Power.Performance.Replicates)
        select NoteOn.TargetUnreached(
            goal!.Words, same.Key, goal.Target, Listed(same), replicates, goal.Unknown == Unknown.ClusterSize);

    /// <summary>cr2 is advised only where it was run on the same designs, and held its level.</summary>
    private Note?[] TypeOneErrors(Calibration fault, Func<bool, double, string, Note> note)
    {
        bool HasFault(Solution solution) => solution.Power.Calibration == fault;
        Solution[] own = [.. all.Where(HasFault)];
        Solution[] second = [.. all.Select(PowerRow.RecommendedOf).OfType<Solution>().Where(HasFault)];
        Phrase remedy = Phrase.If(
            own.All(solution => Holds(PowerRow.RecommendedOf(solution))),
            NoteOn.Cr2HoldsTheLevel(options.DegreesOfFreedom.HasValue || options.Interval != IntervalKind.T));
        return
        [
            own.Length > 0 ? note(false, options.Alpha, Listed(own)).Before(remedy) : null,
            second.Length > 0 ? note(true, options.Alpha, Listed(second)) : null,
        ];
    }

    private Note? NoEffect()
    {
        bool IsNull(PowerEstimate found) =>
            options.Side != 0 ? options.Side * (found.Effect - tested) <= 0
            : Math.Abs(found.Effect - tested) <= (options.IsOnLinkScale ? 4 * found.Performance.Effect.Mcse : 0);
        Solution[] misled = [.. all.Where(RejectsMoreThanUnderNull)];
        string effect = options.Scale == EffectScale.Difference ? "0" : "a ratio of 1";
        return goal is not null || !all.All(solution => IsNull(solution.Power)) ? null
            : options.Side != 0 ? NoteOn.EffectOnNullSide(options.Side > 0, tested)
            : misled.Length > 0 ? NoteOn.RejectsWithoutEffect(effect, Listed(misled))
            : NoteOn.NoEffect(effect);
    }

    private Note? Margin() => options.NullEffect == 0 ? null
        : all.Any(solution => solution.Power.TypeOneError.HasValue) ? NoteOn.TypeOneErrorAtMargin(tested)
        : NoteOn.NoTypeOneError();

    private Note?[] Ratios() =>
    [
        NoteOn.OwnTruths(Methods.Effect(options)).Before(" The SE is that of its logarithm."),
        SimulationPresentation.EfficiencyNote(options, goal is null ? cells.Max(cell => cell.Solutions.Length) : 1),
        options.NullEffect != 0 && all.Any(each => !each.Power.TypeOneError.HasValue)
            ? NoteOn.MarginDrawnAsMarginal()
            : null,
    ];

    private Note? Shift()
    {
        bool byRatio = options.Scale != EffectScale.Difference
            || cells[0].Settings.Any(setting => setting.Name.EndsWith("Ratio", StringComparison.Ordinal));
        OutcomeForm? form = all[0].Scenario.Shift?.Form;
        return form == OutcomeForm.Whole || (form == OutcomeForm.Continuous && byRatio) ? NoteOn.EffectByShift() : null;
    }

    /// <summary>A note on the first design whose parameter 'effect' is not what is estimated; null if none.</summary>
    private Note? OtherEffect()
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
                    return NoteOn.EffectIsParameter(options.IsOnLinkScale, value, found);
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

    private Note?[] Failures() =>
    [
        options.Permutations > 0 && all.Any(solution => solution.Power.Power is { HasValue: true, Value.Value: 0 })
            ? NoteOn.PermutationsNeverReject()
            : null,
        .. SimulationPresentation.FailureNotes(all.Select(solution => solution.Power.Performance)),
        all.Any(solution => FailsOften(solution.Power.Performance)) ? NoteOn.PowerCountingFailures() : null,
        all.Any(solution => solution.Power.FailedUnderNull > solution.Power.Performance.Failed)
            ? NoteOn.FailuresUnderNull(all.Max(solution => solution.Power.FailedUnderNull))
            : null,
    ];
}
