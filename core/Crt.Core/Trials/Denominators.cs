using System.Runtime.InteropServices;

namespace Crt;

/// <summary>Checks the column that turns a row's events into a risk or a rate: its trials, or its exposure.</summary>
internal static class Denominators
{
    public static string Noun(bool areTrials) => areTrials ? "number of trials" : "exposure";

    /// <summary>A row whose trials or time are 0 or missing gives no risk or rate, so it loses its outcome.</summary>
    public static TrialData Check(TrialData data)
    {
        AnalysisOptions.Require(
            data.Trials.IsEmpty || data.Exposure.IsEmpty,
            $"A row is events out of trials ({Flags.Trials}), "
                + $"or a count over an exposure ({Flags.Exposure}), but not both. Give one.");
        bool counted = !data.Trials.IsEmpty;
        ImmutableArray<double> values = counted ? data.Trials : data.Exposure;
        if (values.IsEmpty)
        {
            return data;
        }

        string what = Noun(counted);
        DesignColumns.CheckValues(what, values);
        double[] outcome = [.. data.Outcome];
        double total = 0;
        int empty = 0;
        int unknown = 0;
        for (int row = 0; row < outcome.Length; row++)
        {
            string? fault = Fault(outcome[row], values[row], counted);
            Problem.Require(fault is null, Cause.InvalidData, $"In data row {row + 1}, {fault}.");
            bool observed = !double.IsNaN(outcome[row]);
            total += observed && values[row] > 0 ? values[row] : 0;
            empty += observed && values[row] == 0 ? 1 : 0;
            unknown += observed && double.IsNaN(values[row]) ? 1 : 0;
            outcome[row] = values[row] > 0 ? outcome[row] : double.NaN;
        }

        Limits.Require(
            !counted || total <= int.MaxValue, $"The trials add up to {total:N0}; the limit is {int.MaxValue:N0}.");
        Note[] Lost(int rows, string value) => rows == 0 ? [] : [NoteOn.NoDenominator(what, value, rows)];
        return empty + unknown == 0 ? data : data with
        {
            Outcome = ImmutableCollectionsMarshal.AsImmutableArray(outcome),
            NoteDetails = [.. data.NoteDetails, .. Lost(empty, "0"), .. Lost(unknown, "missing")],
        };
    }

    /// <summary>What is wrong with a row and what to do about it, or null.</summary>
    public static string? Fault(double events, double denominator, bool areTrials)
    {
        string what = Noun(areTrials);
        if (double.IsNaN(events) || double.IsNaN(denominator))
        {
            return null;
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
}
