using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Crt;

/// <summary>Checks a trial's columns, decides which rows stay, and groups them by cluster.</summary>
internal static class TrialAssembly
{
    /// <summary>Room for this many is made at once, since growing takes as long as all else in a small trial.</summary>
    private const int UsualClusters = 64;

    /// <param name="data">The columns.</param>
    /// <param name="grouped">
    /// The clusters in the order of their rows, where that is known and no covariate is missing. The rows then need no
    /// labels.
    /// </param>
    public static Trial Assemble(TrialData data, List<Cluster>? grouped = null)
    {
        Names.RequireDefined(data.MissingCovariates);
        CheckShape(data, labelled: grouped is null);
        bool complete = DesignColumns.CheckValues(data.OutcomeName, data.Outcome) == 0;
        data = ClusterCovariates.Fill(Denominators.Check(data));
        complete &= data.Trials.IsEmpty && data.Exposure.IsEmpty && data.MissingCovariates == MissingCovariates.Mean;
        var groups = new List<Group>(grouped?.Count ?? UsualClusters);
        List<Run> runs = grouped is null ? GroupRows(data, groups) : RunsOf(grouped, groups);
        CountRows(data, runs, mayLoseRows: !complete);
        List<Group> kept = complete ? groups : groups.FindAll(group => group.Size > 0);
        ArmLosses control = Losses(complete ? [] : groups, false), treated = Losses(complete ? [] : groups, true);
        CheckArms(data, kept);

        (var clusters, bool[] arms) = (new Cluster[kept.Count], new bool[kept.Count]);
        int[] starts = new int[kept.Count + 1], strata = new int[kept.Count];
        var stratumNumbers = new OrderedDictionary<string, bool>();
        for (int i = 0; i < kept.Count; i++)
        {
            Group group = kept[i];
            (clusters[i], arms[i]) = (new Cluster(group.Id, group.Treated, group.Size, group.Stratum), group.Treated);
            (group.Next, starts[i + 1]) = (starts[i], starts[i] + group.Size);
            _ = group.Stratum.Length == 0 || stratumNumbers.TryAdd(group.Stratum, true, out strata[i]);
        }

        int rows = starts[^1];
        int[]? order = rows == data.Outcome.Length && runs.Count == groups.Count ? null : Order(data, runs, rows);
        ImmutableArray<double> outcome = DesignColumns.Gather(data.Outcome, order);
        ImmutableArray<double> trials = DesignColumns.Gather(data.Trials, order);
        ImmutableArray<double> exposure = DesignColumns.Gather(data.Exposure, order);
        bool allAlike = outcome.AsSpan().IndexOfAnyExcept(outcome[0]) < 0;
        Problem.Require(
            !allAlike || (trials.Length + exposure.Length > 0 && outcome[0] != 0),
            Cause.ConstantOutcome,
            $"The outcome '{data.OutcomeName}' is constant: it is {outcome[0]} in every row. "
                + $"Check that it is the right column.");
        List<Note> notes = [.. data.NoteDetails, .. LossNotes(data.OutcomeName, control, treated).OfType<Note>()];
        (ImmutableArray<NumericCovariate> covariates, ImmutableArray<Factor> factors, bool imputed) =
            DesignColumns.Expand(data.Covariates, order, rows, trials, notes);
        bool hasGaps = imputed || control.MissingCovariate + treated.MissingCovariate > 0;
        notes.AddRange(hasGaps ? data.Covariates.Select(each => MissingByArm.In(data, each)).OfType<Note>() : []);
        CategoricalCovariate Ordered(CategoricalCovariate levels) =>
            levels with { Values = [.. DesignColumns.Gather(levels.Values, order).Select(level => level ?? "")] };
        return new Trial
        {
            Clusters = ImmutableCollectionsMarshal.AsImmutableArray(clusters),
            OutcomeName = data.OutcomeName,
            Outcome = outcome,
            Trials = trials,
            Exposure = exposure,
            Covariates = covariates,
            Factors = factors,
            Subgroup = data.Subgroup.Map(Ordered),
            Incomplete = control.MissingOutcome + treated.MissingOutcome == 0 ? null
                : grouped is null ? data
                : data.LabelledBy(grouped),
            ControlLosses = control,
            TreatedLosses = treated,
            NoteDetails = [.. notes],
            IsImputed = imputed,
        }.WithRows(starts, arms, strata, [.. covariates.Select(each => each.Values.AsMemory()), outcome.AsMemory()]);
    }

    private static void CheckShape(TrialData data, bool labelled)
    {
        int rows = data.Outcome.Length;
        var names = new HashSet<string>();
        Expect("cluster labels", labelled ? data.Clusters.Length : rows);
        Expect("arms", labelled ? data.Treated.Length : rows);
        Expect("numbers of trials", data.Trials.IsEmpty ? rows : data.Trials.Length);
        Expect("exposures", data.Exposure.IsEmpty ? rows : data.Exposure.Length);
        Expect("strata", data.Strata.IsEmpty ? rows : data.Strata.Length);
        Expect("subgroups", data.Subgroup.Match(subgroup => subgroup.Values.Length, () => rows));
        foreach (Covariate covariate in data.Covariates)
        {
            Expect($"values of '{covariate.Name}'", covariate.Rows);
            Problem.Require(
                names.Add(covariate.Name),
                Cause.InvalidData,
                $"Two covariates are named '{covariate.Name}'. Give each once.");
        }

        void Expect(string what, int length) => Problem.Require(
            length == rows,
            Cause.InvalidData,
            $"There are {rows} outcomes but {length} {what}. Give one of each for every row.");
    }

    /// <summary>Finds the runs of rows that are of one cluster.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<Run> GroupRows(TrialData data, List<Group> groups)
    {
        ReadOnlySpan<string> ids = data.Clusters.AsSpan(), strata = data.Strata.AsSpan();
        ReadOnlySpan<bool> arms = data.Treated.AsSpan();
        var runs = new List<Run>(UsualClusters);
        var known = new Dictionary<string, Group>(UsualClusters);
        for (int start = 0, row = 0; start < ids.Length; start = row)
        {
            (string id, bool treated, string stratum) = (ids[start], arms[start], strata.IsEmpty ? "" : strata[start]);
            Problem.Require(
                !string.IsNullOrWhiteSpace(id),
                Cause.InvalidData,
                $"Row {start + 1} has no cluster. Fill it in or remove the row.");
            if (!known.TryGetValue(id, out Group? group))
            {
                groups.Add(known[id] = group = new Group(id, treated, stratum));
            }

            RequireAgreement(group, start, treated, strata.IsEmpty ? null : stratum ?? "");
            while (row < ids.Length && (ReferenceEquals(ids[row], id) || ids[row] == id) && arms[row] == treated
                && (strata.IsEmpty || strata[row] == stratum))
            {
                row++;
            }

            runs.Add(new Run(group, start, row));
        }

        return runs;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<Run> RunsOf(List<Cluster> clusters, List<Group> groups)
    {
        var runs = new List<Run>(clusters.Count);
        for (int i = 0, start = 0; i < clusters.Count; start += clusters[i++].Size)
        {
            groups.Add(new Group(clusters[i].Id, clusters[i].Treated, clusters[i].Stratum));
            runs.Add(new Run(groups[i], start, start + clusters[i].Size));
        }

        return runs;
    }

    /// <summary>Counts what each cluster keeps and loses.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CountRows(TrialData data, List<Run> runs, bool mayLoseRows)
    {
        ReadOnlySpan<double> outcome = data.Outcome.AsSpan();
        bool checks = data.MissingCovariates != MissingCovariates.Mean;
        foreach ((Group group, int start, int end) in runs)
        {
            int lost = 0, lacking = 0;
            for (int row = start; mayLoseRows && row < end; row++)
            {
                lost += double.IsNaN(outcome[row]) ? 1 : 0;
                lacking += checks && !double.IsNaN(outcome[row]) && LacksCovariate(data, row) ? 1 : 0;
            }

            group.MissingOutcome += lost;
            group.MissingCovariate += lacking;
            group.Size += end - start - lost - lacking;
        }
    }

    private static void RequireAgreement(Group group, int row, bool treated, string? stratum)
    {
        Problem.Require(
            treated == group.Treated,
            Cause.VariesWithinCluster,
            $"The treatment varies within cluster '{group.Id}'. A cluster must be in one arm: "
                + $"correct its rows, or if the arms reuse cluster ids, make the ids distinct.");
        Problem.Require(
            stratum is not "",
            Cause.InvalidData,
            $"Row {row + 1}, in cluster '{group.Id}', has no stratum. Fill it in.");
        Problem.Require(
            stratum is null || stratum == group.Stratum,
            Cause.VariesWithinCluster,
            $"The stratum varies within cluster '{group.Id}': it is both '{group.Stratum}' and '{stratum}'. "
                + $"Name the variable within which whole clusters were randomized.");
    }

    private static bool LacksCovariate(TrialData data, int row)
    {
        foreach (Covariate covariate in data.Covariates)
        {
            if (covariate.IsMissing(row))
            {
                return data.MissingCovariates == MissingCovariates.Drop
                    ? true
                    : throw new ProblemException(Cause.InvalidData, Invariant(
                        $"Covariate '{covariate.Name}' is missing in data row {row + 1}, "
                            + $"in cluster '{data.Clusters[row]}'. "
                            + $"Fill it in, or choose 'mean' or 'drop' for missing covariates."));
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Order(TrialData data, List<Run> runs, int rows)
    {
        int[] order = GC.AllocateUninitializedArray<int>(rows);
        ReadOnlySpan<double> outcome = data.Outcome.AsSpan();
        foreach ((Group group, int start, int end) in runs)
        {
            for (int row = start; row < end; row++)
            {
                if (!double.IsNaN(outcome[row]) && (group.MissingCovariate == 0 || !LacksCovariate(data, row)))
                {
                    order[group.Next++] = row;
                }
            }
        }

        return order;
    }

    private static void CheckArms(TrialData data, List<Group> kept)
    {
        string covariates = data.MissingCovariates == MissingCovariates.Drop ? "every covariate and " : "";
        Problem.Require(
            kept.Count > 0,
            Cause.InvalidData,
            $"No row has {covariates}a value of the outcome '{data.OutcomeName}'. "
                + $"Check the columns and their missing-value codes.");
        Problem.Require(
            kept.Exists(group => group.Treated != kept[0].Treated),
            Cause.OneArm,
            $"There is only one arm: every row with an outcome is {(kept[0].Treated ? "treated" : "a control")}. "
                + $"Check the treatment column.");
    }

    private static ArmLosses Losses(List<Group> groups, bool treated)
    {
        List<Group> arm = groups.FindAll(group => group.Treated == treated);
        return new ArmLosses(
            arm.Sum(group => group.MissingOutcome),
            arm.Sum(group => group.MissingCovariate),
            [.. arm.Where(group => group.Size == 0).Select(group => group.Id)]);
    }

    private static Note?[] LossNotes(string outcome, ArmLosses control, ArmLosses treated) =>
    [
        control.MissingOutcome + treated.MissingOutcome > 0
            ? NoteOn.MissingOutcome(outcome, control.MissingOutcome, treated.MissingOutcome)
            : null,
        control.MissingCovariate + treated.MissingCovariate > 0
            ? NoteOn.MissingCovariate(control.MissingCovariate, treated.MissingCovariate)
            : null,
        control.Clusters.IsEmpty ? null : NoteOn.ClustersLost("control", control.Clusters),
        treated.Clusters.IsEmpty ? null : NoteOn.ClustersLost("treated", treated.Clusters),
    ];

    private readonly record struct Run(Group Group, int Start, int End);

    private sealed record Group(string Id, bool Treated, string Stratum)
    {
        public int Size, MissingOutcome, MissingCovariate;

        /// <summary>Where its next row goes.</summary>
        public int Next;
    }
}
