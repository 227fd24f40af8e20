namespace Crt.IO;

// The columns that belong to a person and not to a visit: the cluster, the arm, the stratum and the group.
internal sealed partial class Visits
{
    /// <summary>The most ids that an option in a message lists.</summary>
    private const int MostAdvised = 50;

    private IEnumerable<int> Everyone => Enumerable.Range(0, first.Length);

    /// <summary>
    /// A column that belongs to the person, such as the cluster. It comes from the row that gives the covariates, so
    /// that someone who moves stays where they were randomized; if it is not there, from any other.
    /// </summary>
    public Column OfPerson(Column column, List<Note> notes)
    {
        int[] rows = [.. before.Select((row, who) => row >= 0 ? row : first[who])];
        HashSet<int> moved = [];
        for (int row = 0; row < personOfRow.Length; row++)
        {
            int who = personOfRow[row];
            int own = column.WordAt(rows[who]);
            int here = column.WordAt(row);
            if (own < 0 && here >= 0)
            {
                rows[who] = row;
            }
            else if (here >= 0 && here != own)
            {
                moved.Add(who);
            }
        }

        string[] ids = [.. moved.Select(IdOf)];
        notes.AddFound(ids.Length > 0 ? NoteOn.PeopleMoved(column.Name, ids, CovariateTime) : null);
        return column.Take(rows);
    }

    /// <summary>
    /// Refuses a person who has no value in a column that others have on only some rows. The usual advice, to leave out
    /// the rows without one, would take those others' visits too.
    /// </summary>
    /// <param name="column">The column, with a row for each visit.</param>
    /// <param name="people">Who needs it; by default everyone.</param>
    public void RequireOnSomeRow(Column column, int[]? people = null)
    {
        bool[] has = new bool[first.Length];
        for (int row = 0; row < personOfRow.Length; row++)
        {
            has[personOfRow[row]] |= column.WordAt(row) >= 0;
        }

        int[] lacking = [.. (people ?? Everyone).Where(who => !has[who])];
        if (lacking.Length == 0 || !personOfRow.Where((who, row) => has[who] && column.WordAt(row) < 0).Any())
        {
            return;
        }

        string[] ids = [.. lacking.Select(IdOf)];
        bool canList = ids.Length <= MostAdvised && person.Words.Count == first.Length;
        throw column.Fault(
            first[lacking[0]],
            $"'{column.Name}' is missing on every row of {NoteOn.People(ids.Length)} ({Names.Some(ids, 4)}). "
                + $"Fill it in on one row of each, "
                + (canList ? (Phrase)$"or leave them out with {MissingCodes.Without(person, ids)}."
                    : "or remove their rows."));
    }

    /// <summary>
    /// Each person's arm. A column that says who is being treated is the same for all until treatment starts, so then
    /// the arm is that at the outcome's time: the person's own, or else their cluster's.
    /// </summary>
    /// <param name="arms">The column, with a row for each visit.</param>
    /// <param name="clusters">Each person's cluster.</param>
    /// <param name="groups">Each person's group, if there are groups.</param>
    /// <param name="log">Takes what was assumed.</param>
    public Column Arms(Column arms, Column clusters, Column? groups, ReadingLog log)
    {
        if (RowBeforeTreatment(arms) is not { } early)
        {
            RequireOnSomeRow(arms);
            return OfPerson(arms, log.Notes);
        }

        clusters.RequireComplete("cluster id");
        int[] known = [.. Everyone.Where(who => ArmAtOutcome(arms, who) >= 0)];
        bool reusesIds = known.DistinctBy(who => (clusters.WordAt(who), ArmAtOutcome(arms, who))).Count()
            > known.DistinctBy(clusters.WordAt).Count();
        (int, int) ClusterOf(int who) => (reusesIds ? groups?.WordAt(who) ?? 0 : 0, clusters.WordAt(who));
        Dictionary<(int, int), int> rowOf = known.DistinctBy(ClusterOf).ToDictionary(ClusterOf, who => at[who]);
        string finding = $"'{arms.Name}' is {Coding.Show(arms, arms.Words[arms.WordAt(early)])} for everyone "
            + $"at {time.Name} {time.TextOf(time.Cells[early])}";
        if (Everyone.FirstOrDefault(who => !rowOf.ContainsKey(ClusterOf(who)), -1) is >= 0 and var lost)
        {
            string id = clusters.TextOf(clusters.Cells[lost]);
            throw clusters.Fault(
                lost,
                $"the arm of cluster '{id}' is not known: {finding}, and the cluster has no value at {OutcomeTime}. "
                    + $"Name a column of the arms as randomized, "
                    + $"or leave the cluster out with {MissingCodes.Without(clusters, [id])}.");
        }

        log.Notes.Add(NoteOn.ArmAtOutcome(finding, OutcomeTime));
        log.Methods.Add($"The arm is that recorded at {OutcomeTime}.");
        return arms.Take([.. Everyone.Select(who => ArmAtOutcome(arms, who) >= 0 ? at[who] : rowOf[ClusterOf(who)])]);
    }

    private string IdOf(int who) => person.TextOf(person.Cells[first[who]]);

    private int ArmAtOutcome(Column arms, int who) => at[who] < 0 ? -1 : arms.WordAt(at[who]);

    /// <summary>
    /// A row of a visit at which people of different arms all have one value. With a baseline, only that visit counts.
    /// </summary>
    private int? RowBeforeTreatment(Column arms)
    {
        static bool Varies(IEnumerable<int> words) => words.Where(word => word >= 0).Distinct().Skip(1).Any();
        IEnumerable<int> rows = HasBaseline ? before.Where(row => row >= 0) : Enumerable.Range(0, personOfRow.Length);
        return rows
            .Where(row => arms.WordAt(row) >= 0)
            .GroupBy(time.WordAt)
            .Where(visit => !Varies(visit.Select(arms.WordAt)))
            .FirstOrDefault(visit => Varies(visit.Select(row => ArmAtOutcome(arms, personOfRow[row]))))
            ?.First();
    }
}
