namespace Crt.IO;

/// <summary>Tells which rows of a long file are of one person.</summary>
internal sealed class PersonIds(Column person, Column time, Column cluster)
{
    private IEnumerable<int> Rows => Enumerable.Range(0, person.Rows);

    /// <summary>
    /// Each row's person. Where ids plainly start again in each cluster, a person is an id within a cluster.
    /// </summary>
    public int[] Number(Column? group, List<Note> notes)
    {
        int[] groups = group is null ? new int[person.Rows] : Groups(group);
        int[] people = Numbered(row => (groups[row], 0, person.WordAt(row)));
        if (Duplicate(people) is null)
        {
            return people;
        }

        int[] nested = Numbered(row => (groups[row], cluster.WordAt(row), person.WordAt(row)));
        bool restart = nested.Max() + 1 >= 1.5 * (people.Max() + 1);
        if (Duplicate(restart ? nested : people) is (int earlier, int later))
        {
            throw person.Fault(
                later,
                $"person '{person.TextOf(person.Cells[later])}' has two rows "
                    + $"at {time.Name} {time.TextOf(time.Cells[later])}, "
                    + $"here and on {person.PlaceOf(earlier)}. Remove one, or keep one with {Flags.Where}.",
                Cause.Ambiguous);
        }

        notes.Add(NoteOn.PeopleWithinClusters(person.Name));
        return nested;
    }

    /// <summary>Each row's group. One that is written on only some of a person's rows holds for all.</summary>
    private int[] Groups(Column group)
    {
        int[] own = [.. Rows.Select(group.WordAt)];
        if (!own.Contains(-1))
        {
            return own;
        }

        Func<int, (int, int)>[] keys =
            [row => (0, person.WordAt(row)), row => (cluster.WordAt(row), person.WordAt(row))];
        int[] given = [.. Rows.Where(row => own[row] >= 0)];
        int clash = -1;
        foreach (Func<int, (int, int)> key in keys)
        {
            Dictionary<(int, int), int> groupOf = given.DistinctBy(key).ToDictionary(key, row => own[row]);
            clash = given.FirstOrDefault(row => own[row] != groupOf[key(row)], -1);
            if (clash < 0)
            {
                return [.. Rows.Select(row => groupOf.GetValueOrDefault(key(row), -1))];
            }
        }

        throw group.Fault(
            Array.IndexOf(own, -1),
            $"the group '{group.Name}' is missing, and cannot be taken from a person's other rows, "
                + $"since the id '{person.TextOf(person.Cells[clash])}' is in a second group "
                + $"on {group.PlaceOf(clash)}. Correct that, or if the groups reuse ids, fill in every row.",
            Cause.Ambiguous);
    }

    private int[] Numbered(Func<int, (int, int, int)> key)
    {
        var numbers = new Dictionary<(int, int, int), int>();
        int NumberOf((int, int, int) own) => numbers.TryAdd(own, numbers.Count) ? numbers.Count - 1 : numbers[own];
        return [.. Rows.Select(key).Select(NumberOf)];
    }

    private (int Earlier, int Later)? Duplicate(int[] people)
    {
        var seen = new Dictionary<(int Person, int Time), int>();
        for (int row = 0; row < people.Length; row++)
        {
            (int, int) visit = (people[row], time.WordAt(row));
            if (!seen.TryAdd(visit, row))
            {
                return (seen[visit], row);
            }
        }

        return null;
    }
}
