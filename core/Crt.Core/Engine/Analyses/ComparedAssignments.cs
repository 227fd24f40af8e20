using Crt.Kernels;
using MathNet.Numerics;

namespace Crt;

/// <summary>
/// The assignments of a randomization test: those of a saved space, or any that keep each stratum's number treated.
/// </summary>
/// <param name="Arms">The assignments one after another, the observed one first.</param>
/// <param name="Exact">Whether they are all that the design allows.</param>
internal sealed record ComparedAssignments(bool[] Arms, bool Exact)
{
    /// <summary>Where they come from, as the end of a sentence.</summary>
    public string Scope { get; private init; } = "";

    public Note[] Notes { get; private init; } = [];

    public static ComparedAssignments Of(Trial trial, AnalysisOptions options, CancellationToken cancellation)
    {
        if (!options.Space.HasValue)
        {
            int[][] strata =
            [
                .. Enumerable.Range(0, trial.Clusters.Length)
                    .GroupBy(i => trial.Clusters[i].Stratum)
                    .Select(stratum => stratum.ToArray()),
            ];
            return WithinStrata(trial, strata, options) with { Scope = trial.IsStratified ? " within strata" : "" };
        }

        AllocationSpace space = options.Space.Value;
        var placed = new TrialInSpace(trial, space);
        ComparedAssignments compared = space.Design.IsConstrained
            ? placed.Assignments(options.Permutations, options.PermutationSeed, cancellation)
            : WithinStrata(trial, placed.Strata, options);
        return compared with { Scope = $" from the saved space {space.ShortName}", Notes = [.. placed.NoteDetails()] };
    }

    public static void RequireRoom(double assignments, int clusters) => Limits.Require(
        assignments * clusters <= Limits.PermutationCells,
        $"Permutations times clusters is limited to {Limits.PermutationCells:N0}. Ask for fewer permutations.");

    private static ComparedAssignments WithinStrata(Trial trial, int[][] strata, AnalysisOptions options)
    {
        bool[] observed = trial.Rows.Treated.ToArray();
        double possible = strata.Aggregate(1.0, (count, stratum) =>
            count * SpecialFunctions.Binomial(stratum.Length, stratum.Count(i => observed[i])));
        RequireRoom(Math.Min(possible, options.Permutations), observed.Length);
        if (possible <= options.Permutations + 1)
        {
            return new(Enumerate(observed, strata, (int)possible), Exact: true);
        }

        int[] numbers = new int[observed.Length];
        foreach ((int number, int[] stratum) in strata.Index())
        {
            Array.ForEach(stratum, i => numbers[i] = number);
        }

        TrialRows rows = trial.Rows with { Strata = numbers };
        bool[] drawn = Reassignments.Draw(rows, options.Permutations, options.PermutationSeed);
        return new([.. observed, .. drawn], Exact: false);
    }

    /// <summary>
    /// Counts through every assignment like an odometer whose wheels are the strata, starting at the observed one.
    /// </summary>
    private static bool[] Enumerate(bool[] observed, int[][] strata, int count)
    {
        bool[] all = new bool[count * observed.Length], current = [.. observed];
        for (int assignment = 0; assignment < count; assignment++)
        {
            current.CopyTo(all, assignment * observed.Length);
            foreach (int[] stratum in strata)
            {
                NextArrangement(current, stratum);
                if (stratum.Any(i => current[i] != observed[i]))
                {
                    break;
                }
            }
        }

        return all;
    }

    /// <summary>The stratum's next arrangement in lexicographic order, wrapping round after the last.</summary>
    private static void NextArrangement(bool[] arms, int[] stratum)
    {
        int pivot = stratum.Length - 2;
        while (pivot >= 0 && (arms[stratum[pivot]] || !arms[stratum[pivot + 1]]))
        {
            pivot--;
        }

        if (pivot >= 0)
        {
            arms[Array.FindLast(stratum, i => arms[i])] = false;
            arms[stratum[pivot]] = true;
        }

        for (int a = pivot + 1, b = stratum.Length - 1; a < b; a++, b--)
        {
            (arms[stratum[a]], arms[stratum[b]]) = (arms[stratum[b]], arms[stratum[a]]);
        }
    }
}
