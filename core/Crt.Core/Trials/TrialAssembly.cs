using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Crt;

/// <summary>Checks a trial's columns, decides which rows stay, and groups them by cluster.</summary>
internal static class TrialAssembly
{
    public static Trial Assemble(TrialData data)
    {
        Names.RequireDefined(data.MissingCovariates);
        CheckShape(data);
        DesignColumns.CheckValues(data.OutcomeName, data.Outcome);
        data = ClusterCovariates.Fill(Denominators.Check(data));
        var groups = new List<Group>();
        int[] groupOfRow = GroupRows(data, groups);
        Group[] kept = [.. groups.Where(group => group.Size > 0)];
        ArmLosses control = Losses(groups, false), treated = Losses(groups, true);
        CheckArms(data, kept);

        int[] starts = new int[kept.Length + 1], strata = new int[kept.Length];
        var stratumNumbers = new Dictionary<string, int>();
        for (int i = 0; i < kept.Length; i++)
        {
            kept[i].Next = starts[i];
            starts[i + 1] = starts[i] + kept[i].Size;
            stratumNumbers.TryAdd(kept[i].Stratum, stratumNumbers.Count);
            strata[i] = stratumNumbers[kept[i].Stratum];
        }

        int[] order = Order(groupOfRow, groups, starts[^1]);
        double[] outcome = DesignColumns.Gather(data.Outcome, order);
        ImmutableArray<double> trials = Denominators.Gather(data.Trials, order);
        ImmutableArray<double> exposure = Denominators.Gather(data.Exposure, order);
        bool allAlike = outcome.AsSpan().IndexOfAnyExcept(outcome[0]) < 0;
        if (allAlike && ((trials.IsEmpty && exposure.IsEmpty) || outcome[0] == 0))
        {
            throw new ProblemException(
                Cause.ConstantOutcome,
                Invariant($"The outcome '{data.OutcomeName}' is constant: it is {outcome[0]} in every row. "
                    + $"Check that it is the right column."));
        }

        List<string> notes = [.. data.Notes, .. LossNotes(data.OutcomeName, control, treated)];
        (ImmutableArray<NumericCovariate> covariates, ImmutableArray<Factor> factors, bool imputed) =
            DesignColumns.Expand(data.Covariates, order, trials, notes);
        notes.AddRange(imputed || control.MissingCovariate + treated.MissingCovariate > 0 ? MissingByArm.Notes(data) : []);
        CategoricalCovariate Ordered(CategoricalCovariate levels) =>
            levels with { Values = [.. order.Select(row => levels.Values[row] ?? "")] };
        return new Trial
        {
            Clusters = [.. kept.Select(group => new Cluster(group.Id, group.Treated, group.Size, group.Stratum))],
            OutcomeName = data.OutcomeName,
            Outcome = ImmutableCollectionsMarshal.AsImmutableArray(outcome),
            Trials = trials,
            Exposure = exposure,
            Covariates = covariates,
            Factors = factors,
            Subgroup = data.Subgroup.Map(Ordered),
            Incomplete = control.MissingOutcome + treated.MissingOutcome > 0 ? data : null,
            ControlLosses = control,
            TreatedLosses = treated,
            Notes = [.. notes],
            IsImputed = imputed,
        }.WithRows(
            starts,
            Array.ConvertAll(kept, group => group.Treated),
            strata,
            [.. covariates.Select(column => column.Values.AsMemory()), outcome]);
    }

    private static void CheckShape(TrialData data)
    {
        int rows = data.Outcome.Length;
        var names = new HashSet<string>();
        Expect("cluster labels", data.Clusters.Length);
        Expect("arms", data.Treated.Length);
        Expect("numbers of trials", data.Trials.IsEmpty ? rows : data.Trials.Length);
        Expect("exposures", data.Exposure.IsEmpty ? rows : data.Exposure.Length);
        Expect("strata", data.Strata.IsEmpty ? rows : data.Strata.Length);
        Expect("subgroups", data.Subgroup.Match(subgroup => subgroup.Values.Length, () => rows));
        foreach (Covariate covariate in data.Covariates)
        {
            Expect($"values of '{covariate.Name}'", covariate.Rows);
            if (!names.Add(covariate.Name))
            {
                throw new ProblemException(
                    Cause.InvalidData,
                    $"Two covariates are named '{covariate.Name}'. Give each once.");
            }
        }

        void Expect(string what, int length)
        {
            if (length != rows)
            {
                throw new ProblemException(
                    Cause.InvalidData,
                    Invariant($"There are {rows} outcomes but {length} {what}. Give one of each for every row."));
            }
        }
    }

    /// <summary>Returns each row's group, or -1 for a row that is left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] GroupRows(TrialData data, List<Group> groups)
    {
        int[] groupOfRow = new int[data.Outcome.Length];
        var numbers = new Dictionary<string, int>();
        for (int row = 0, number = -1; row < groupOfRow.Length; row++)
        {
            string id = data.Clusters[row], stratum = data.Strata.IsEmpty ? "" : data.Strata[row];
            if (number < 0 || id != groups[number].Id)
            {
                if (string.IsNullOrWhiteSpace(id))
                {
                    throw new ProblemException(
                        Cause.InvalidData,
                        Invariant($"Row {row + 1} has no cluster. Fill it in or remove the row."));
                }

                if (!numbers.TryGetValue(id, out number))
                {
                    numbers[id] = number = groups.Count;
                    groups.Add(new Group(id, data.Treated[row], stratum));
                }
            }

            Group group = groups[number];
            bool lacksStratum = !data.Strata.IsEmpty && string.IsNullOrEmpty(stratum);
            if (data.Treated[row] != group.Treated || stratum != group.Stratum || lacksStratum)
            {
                throw Disagreement(group, row, data.Treated[row], stratum);
            }

            groupOfRow[row] = -1;
            if (double.IsNaN(data.Outcome[row]))
            {
                group.MissingOutcome++;
            }
            else if (data.MissingCovariates != MissingCovariates.Mean && LacksCovariate(data, row))
            {
                group.MissingCovariate++;
            }
            else
            {
                group.Size++;
                groupOfRow[row] = number;
            }
        }

        return groupOfRow;
    }

    private static ProblemException Disagreement(Group group, int row, bool treated, string stratum)
    {
        if (treated != group.Treated)
        {
            return new(
                Cause.VariesWithinCluster,
                $"The treatment varies within cluster '{group.Id}'. A cluster must be in one arm: "
                    + "correct its rows, or if the arms reuse cluster ids, make the ids distinct.");
        }

        if (string.IsNullOrEmpty(stratum))
        {
            return new(
                Cause.InvalidData, Invariant($"Row {row + 1}, in cluster '{group.Id}', has no stratum. Fill it in."));
        }

        return new(
            Cause.VariesWithinCluster,
            $"The stratum varies within cluster '{group.Id}': it is both '{group.Stratum}' and '{stratum}'. "
                + "Name the variable within which whole clusters were randomized.");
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
    private static int[] Order(int[] groupOfRow, List<Group> groups, int rows)
    {
        int[] order = new int[rows];
        for (int row = 0; row < groupOfRow.Length; row++)
        {
            if (groupOfRow[row] >= 0)
            {
                order[groups[groupOfRow[row]].Next++] = row;
            }
        }

        return order;
    }

    private static void CheckArms(TrialData data, Group[] kept)
    {
        if (kept.Length == 0)
        {
            string covariates = data.MissingCovariates == MissingCovariates.Drop ? "every covariate and " : "";
            throw new ProblemException(
                Cause.InvalidData,
                $"No row has {covariates}a value of the outcome '{data.OutcomeName}'. "
                    + "Check the columns and their missing-value codes.");
        }

        if (Array.TrueForAll(kept, group => group.Treated == kept[0].Treated))
        {
            string arm = kept[0].Treated ? "treated" : "a control";
            throw new ProblemException(
                Cause.OneArm,
                $"There is only one arm: every row with an outcome is {arm}. Check the treatment column.");
        }
    }

    private static ArmLosses Losses(List<Group> groups, bool treated)
    {
        List<Group> arm = groups.FindAll(group => group.Treated == treated);
        return new ArmLosses(
            arm.Sum(group => group.MissingOutcome),
            arm.Sum(group => group.MissingCovariate),
            [.. arm.Where(group => group.Size == 0).Select(group => group.Id)]);
    }

    private static IEnumerable<string> LossNotes(string outcome, ArmLosses control, ArmLosses treated)
    {
        if (control.MissingOutcome + treated.MissingOutcome > 0)
        {
            string reason = $"without an outcome ('{outcome}' is missing)";
            yield return Dropped(reason, control.MissingOutcome, treated.MissingOutcome);
        }

        if (control.MissingCovariate + treated.MissingCovariate > 0)
        {
            yield return Dropped("with a missing covariate", control.MissingCovariate, treated.MissingCovariate);
        }

        foreach (ArmLosses arm in new[] { control, treated }.Where(arm => !arm.Clusters.IsEmpty))
        {
            string noun = ReferenceEquals(arm, control) ? "control cluster" : "treated cluster";
            yield return $"{Names.Count(arm.Clusters.Length, noun)} lost every row: {Names.Some(arm.Clusters)}.";
        }

        static string Dropped(string why, int control, int treated) => Invariant(
            $"Dropped {Names.Count(control + treated, "row")} {why}: {control:N0} control, {treated:N0} treated.");
    }

    private sealed record Group(string Id, bool Treated, string Stratum)
    {
        public int Size, MissingOutcome, MissingCovariate;

        /// <summary>Where its next row goes.</summary>
        public int Next;
    }
}
