using System.Runtime.InteropServices;

namespace Crt;

/// <summary>Checks the column that turns a row's events into a risk or a rate: its trials, or its exposure.</summary>
internal static class Denominators
{
    /// <summary>A row of no trials or no time has observed nothing, so it loses its outcome.</summary>
    public static TrialData Check(TrialData data)
    {
        AnalysisOptions.Require(
            data.Trials.IsEmpty || data.Exposure.IsEmpty,
            $"A row is events out of trials (--trials), "
                + $"or a count over an exposure (--exposure), but not both. Give one.");
        bool counted = !data.Trials.IsEmpty;
        ImmutableArray<double> values = counted ? data.Trials : data.Exposure;
        if (values.IsEmpty)
        {
            return data;
        }

        string what = counted ? "number of trials" : "exposure";
        DesignColumns.CheckValues(what, values);
        double[] outcome = [.. data.Outcome];
        double total = 0;
        int empty = 0;
        for (int row = 0; row < outcome.Length; row++)
        {
            if (Fault(outcome[row], values[row], counted) is { } fault)
            {
                throw new ProblemException(Cause.InvalidData, Invariant($"In data row {row + 1}, {fault}."));
            }

            bool observed = !double.IsNaN(outcome[row]);
            total += observed ? values[row] : 0;
            empty += observed && values[row] == 0 ? 1 : 0;
            outcome[row] = values[row] == 0 ? double.NaN : outcome[row];
        }

        Limits.Require(
            !counted || total <= int.MaxValue, $"The trials add up to {total:N0}; the limit is {int.MaxValue:N0}.");
        return empty == 0 ? data : data with
        {
            Outcome = ImmutableCollectionsMarshal.AsImmutableArray(outcome),
            Notes = data.Notes.Add(
                $"The {what} is 0 in {Names.Count(empty, "row")}, so the outcome there was taken as missing."),
        };
    }

    /// <summary>What is wrong with a row and what to do about it, or null.</summary>
    public static string? Fault(double events, double denominator, bool areTrials)
    {
        string what = areTrials ? "number of trials" : "exposure";
        if (double.IsNaN(events))
        {
            return null;
        }

        if (double.IsNaN(denominator))
        {
            return $"the {what} is missing beside an outcome. Fill it in, or leave the row out";
        }

        if (denominator < 0 || (areTrials && !double.IsInteger(denominator)))
        {
            string whole = areTrials ? "a whole number, " : "";
            return Invariant($"the {what} is {denominator}, but must be {whole}0 or more. Correct it");
        }

        return events > denominator && (areTrials || denominator == 0)
            ? Invariant($"the outcome is {events} but the {what} is only {denominator}. "
                + $"Correct it, or check the two columns")
            : null;
    }

    public static ImmutableArray<double> Gather(ImmutableArray<double> values, int[] order) =>
        values.IsEmpty ? [] : ImmutableCollectionsMarshal.AsImmutableArray(DesignColumns.Gather(values, order));
}
