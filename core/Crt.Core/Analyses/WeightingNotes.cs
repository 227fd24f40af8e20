namespace Crt;

/// <summary>What weighting for missing outcomes found, whichever the estimator.</summary>
/// <param name="DataNotes">What was assumed about the data, over all its rows.</param>
/// <param name="Weights">One over kappa, for each row with an outcome.</param>
/// <param name="Chances">Kappa, for each row without.</param>
/// <param name="Rows">Who counts.</param>
internal sealed record WeightingFacts(
    ImmutableArray<string> DataNotes, double[] Weights, double[] Chances, WeightedRows Rows);

/// <summary>Says how missing outcomes were allowed for, and where that is fragile.</summary>
internal static class WeightingNotes
{
    private const double ExtremeWeight = 10;

    public static IEnumerable<string> Of(Trial trial, AnalysisOptions options, WeightingFacts facts)
    {
        (int control, int treated) = (facts.Rows.Predicted(false), facts.Rows.Predicted(true));
        double largest = facts.Weights.Max();
        yield return Invariant($"{Names.Count(control + treated, "row")} without an outcome ({control:N0} control, "
            + $"{treated:N0} treated) count through the working model's predictions, "
            + $"and the others are weighted by their chance of being observed, with weights up to {largest:0.0#}. "
            + $"This assumes that outcomes are missing at random given the arm and the covariates.");
        foreach (bool arm in (bool[])[false, true])
        {
            if (facts.Rows.Unseen(arm) is { Length: > 0 } unseen)
            {
                yield return $"{Names.Count(unseen.Length, arm ? "treated cluster" : "control cluster")} lost "
                    + $"every outcome: {Names.Some(unseen)}. Such a cluster counts through its predictions alone.";
            }
        }

        if (trial.Covariates.IsEmpty)
        {
            yield return "Without covariates, weighting cannot correct for who went missing. "
                + "Name baseline covariates that predict it.";
        }

        int extreme = facts.Weights.Count(weight => weight > ExtremeWeight);
        if (extreme > 0)
        {
            yield return Invariant($"Extreme weights: {Names.Count(extreme, "row")} with an outcome each stand "
                + $"for more than {ExtremeWeight} people. The estimate leans on them, "
                + $"and its interval can cover less than it says. Try fewer or coarser covariates.");
        }

        int unlike = facts.Chances.Count(kappa => kappa < 1 / ExtremeWeight);
        if (unlike > 0)
        {
            yield return Invariant($"{Names.Count(unlike, "row")} without an outcome had a chance "
                + $"below {1 / ExtremeWeight} of having one, so few observed rows are like them. "
                + $"For those, the estimate rests on the working model alone.");
        }

        if (trial.IsStratified)
        {
            string unusedPi = options.Pi.HasValue ? ", so the given pi is not used" : "";
            string omitted = facts.Rows.OmitsStrata
                ? " The jackknife leaves out whole strata, since each has a lone cluster in an arm."
                : "";
            yield return $"Each stratum has its own intercept and share treated{unusedPi}.{omitted}";
            if (StrataNotes.OneArm(StratumCount.Of(facts.Rows.Clusters)) is { } oneArm)
            {
                yield return oneArm;
            }
        }
    }

    /// <summary>Without its full stop, as the other remarks on one estimate are.</summary>
    public static string TippingPoint(Estimate estimate, Trial trial, AnalysisOptions options)
    {
        string target = options.Margin.HasValue ? "the margin" : "no effect";
        if (!estimate.TippingPoint.HasValue)
        {
            return trial.TreatedLosses.MissingOutcome == 0
                ? "The treated arm has no missing outcome, so there is no tipping point"
                : $"There is no tipping point, since the interval reaches {target} as it is";
        }

        double shift = estimate.TippingPoint.Value;
        double mean = estimate.PredictedUnseen + shift;
        string impossible = options.Family == Family.Poisson ? (mean < 0 ? ", which a count cannot be" : "")
            : mean is < 0 or > 1 && trial.IsBinary ? ", which a risk cannot be"
            : "";
        return Invariant($"Tipping point: the interval would reach {target} if the treated arm's missing "
            + $"outcomes were on average {Math.Abs(shift):G3} {(shift < 0 ? "lower" : "higher")} than predicted")
            + impossible;
    }
}
