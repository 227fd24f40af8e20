using System.Runtime.CompilerServices;

namespace Crt;

/// <summary>
/// Places a trial in the space that it was drawn from. The allocations that it is compared with are those that treat,
/// in each stratum, as many of the analyzed clusters as it did: all of them, unless clusters were lost or left out.
/// </summary>
internal sealed class TrialInSpace
{
    private readonly Trial trial;
    private readonly AllocationSpace space;

    /// <summary>Each analyzed cluster's place in the design.</summary>
    private readonly int[] places;

    /// <summary>The clusters known to be in each arm, which include those that have rows but no outcome.</summary>
    private readonly ulong[] treated, controls;

    /// <summary>For each stratum that is not whole, its analyzed clusters and how many of them were treated.</summary>
    private readonly (ulong[] Analyzed, int Treated)[] partial;

    public TrialInSpace(Trial trial, AllocationSpace space)
    {
        (this.trial, this.space) = (trial, space);
        Dictionary<string, int> placeOf =
            Design.Clusters.Index().ToDictionary(cluster => cluster.Item, cluster => cluster.Index);
        string[] Arm(bool isTreated, ArmLosses losses) =>
        [
            .. trial.Clusters.Where(cluster => cluster.Treated == isTreated).Select(cluster => cluster.Id),
            .. losses.Clusters,
        ];
        string[] treatedIds = Arm(true, trial.TreatedLosses), controlIds = Arm(false, trial.ControlLosses);
        RequireKnown([.. treatedIds, .. controlIds]);

        int m = Design.Clusters.Length;
        places = [.. trial.Clusters.Select(cluster => placeOf[cluster.Id])];
        treated = TreatedSet.Of(m, treatedIds.Select(id => placeOf[id]));
        controls = TreatedSet.Of(m, controlIds.Select(id => placeOf[id]));
        Array.ForEach(Design.Strata, RequireNumbers);

        AllocationStratum[] stratumOf = Design.StratumOfEach();
        Strata =
        [
            .. Enumerable.Range(0, places.Length)
                .GroupBy(i => stratumOf[places[i]])
                .Select(stratum => stratum.ToArray()),
        ];
        bool IsPartial(int[] stratum) => Design.IsConstrained && stratum.Length < stratumOf[places[stratum[0]]].Size;
        (ulong[], int) AnalyzedIn(int[] stratum) =>
            (TreatedSet.Of(m, stratum.Select(i => places[i])), stratum.Count(i => trial.Clusters[i].Treated));
        partial = [.. Strata.Where(IsPartial).Select(AnalyzedIn)];
    }

    /// <summary>The trial's clusters, by the space's strata.</summary>
    public int[][] Strata { get; }

    private AllocationDesign Design => space.Design;

    /// <summary>
    /// From a constrained space: the observed assignment, then all the others or else random ones, one after another.
    /// </summary>
    public ComparedAssignments Assignments(int permutations, long seed, CancellationToken cancellation)
    {
        Candidates candidates = Candidates.Of(Design, space.Sample, cancellation);
        (long comparable, long observed) = Locate(candidates);
        bool exact = comparable <= permutations + 1;
        ComparedAssignments.RequireRoom(Math.Min(comparable, permutations), places.Length);
        Lots lots = Lots.ForTest(seed);
        long[] ranks = exact
            ? [.. Enumerable.Range(0, (int)comparable).Where(rank => rank != observed).Select(rank => (long)rank)]
            : [.. Enumerable.Range(0, permutations).Select(_ => lots.Below(comparable)).Order()];

        bool[] arms = new bool[(1 + ranks.Length) * places.Length];
        trial.Rows.Treated.CopyTo(arms);
        (long passed, int taken) = (0, 0);
        candidates.ScanKept(space.Cutoff.Value, allocation =>
        {
            if (!IsComparable(allocation))
            {
                return;
            }

            for (; taken < ranks.Length && ranks[taken] == passed; taken++)
            {
                for (int i = 0; i < places.Length; i++)
                {
                    arms[(1 + taken) * places.Length + i] = TreatedSet.Has(allocation, places[i]);
                }
            }

            passed++;
        });
        return new ComparedAssignments(arms, exact);
    }

    public IEnumerable<Note> NoteDetails()
    {
        string[] absent = [.. Design.Clusters.Except(trial.Clusters.Select(cluster => cluster.Id))];
        int named = trial.Clusters.DistinctBy(cluster => cluster.Stratum).Count();
        bool mixed = Array.Exists(Strata, stratum => stratum.DistinctBy(i => trial.Clusters[i].Stratum).Count() > 1);
        Note? lacking = absent.Length > 0 ? NoteOn.ClustersAbsentFromTest(Design.Clusters.Length, absent) : null;
        Note? other = trial.IsStratified && (mixed || named != Strata.Length) ? NoteOn.StrataNotOfSpace() : null;
        return new[] { lacking, other }.OfType<Note>();
    }

    private static ProblemException Outside(string reason) => new(
        Cause.InvalidData,
        $"The trial's allocation is not in the space: {reason}. "
            + "Check the arms against the allocation list, which arm is taken as treated, "
            + "and that this is the space of this trial. Analyze clusters as randomized, not as treated.");

    /// <summary>
    /// How many allocations the trial is compared with, and the rank among them of one that is the trial's own.
    /// </summary>
    private (long Comparable, long Observed) Locate(Candidates candidates)
    {
        long kept = 0, comparable = 0, observed = -1;
        int treatedCount = TreatedSet.Shared(treated, treated);
        candidates.ScanKept(space.Cutoff.Value, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (allocation) =>
        {
            kept++;
            if (TreatedSet.Shared(allocation, controls) == 0 && TreatedSet.Shared(allocation, treated) == treatedCount)
            {
                observed = comparable;
            }

            comparable += IsComparable(allocation) ? 1 : 0;
        });
        Problem.Require(
            kept == space.Kept,
            Cause.InvalidFile,
            $"The space should have {space.Kept:N0} allocations, but its rule gives {kept:N0}. "
                + $"Use the file as it was saved.");
        return observed >= 0 ? (comparable, observed) : throw Outside(WhyNotKept(treatedCount));
    }

    private string WhyNotKept(int treatedCount)
    {
        if (treatedCount + TreatedSet.Shared(controls, controls) < Design.Clusters.Length)
        {
            return "no allocation in it gives these clusters these arms";
        }

        double score = Design.Score(treated);
        return score > space.Cutoff.Value
            ? Invariant($"its balance score is {score:G7}, and the cutoff is {space.Cutoff.Value:G7}")
            : "it is not among the candidates that were drawn";
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsComparable(ReadOnlySpan<ulong> allocation)
    {
        foreach ((ulong[] analyzed, int count) in partial)
        {
            if (TreatedSet.Shared(allocation, analyzed) != count)
            {
                return false;
            }
        }

        return true;
    }

    private void RequireKnown(string[] ids)
    {
        if (ids.Except(Design.Clusters).ToArray() is { Length: > 0 } unknown)
        {
            string[] unused = [.. Design.Clusters.Except(ids)];
            throw new ProblemException(
                Cause.UnknownName,
                $"The data have clusters that are not in the space: {Names.Some(unknown)}. "
                    + (unused.Length > 0 ? $"The space has {Names.Some(unused)}, which the data lack. " : "")
                    + "Write the ids as they were when the clusters were randomized, "
                    + "and leave out any cluster that was not.");
        }
    }

    private void RequireNumbers(AllocationStratum stratum)
    {
        int inTreated = stratum.Members.Count(i => TreatedSet.Has(treated, i));
        int inControl = stratum.Members.Count(i => TreatedSet.Has(controls, i));
        if (inTreated > stratum.Treated || inControl > stratum.Size - stratum.Treated)
        {
            throw Outside((Design.IsStratified ? $"in stratum '{stratum.Name}' " : "")
                + Invariant($"it has {inTreated} treated and {inControl} control clusters, ")
                + Invariant($"and the space has {stratum.Treated} and {stratum.Size - stratum.Treated}"));
        }
    }
}
