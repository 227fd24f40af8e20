namespace Crt.Requests;

/// <summary>The options for the steps between a file as it was published and one row for each individual.</summary>
internal sealed class StepFlags(Command command)
{
    private readonly Flag join = new(command, "--join", "FILE",
        "Add the columns of a file with one row for each value of --on; FILE#SHEET names a sheet. May be repeated.");
    private readonly Flag on =
        new(command, "--on", "COL", "The column that a joined file shares. Give one for all, or one for each --join.");
    private readonly Flag where = new(command, "--where", "CONDITION",
        "Keep the rows with \"COL=A,B\" or \"COL!=A,B\", or with <, <=, > or >= a number or a date. May be repeated.");
    private readonly Flag person = new(command, "--person", "COL", "In a long file, the column of people's ids.");
    private readonly Flag time = new(command, "--time", "COL", "In a long file, the column of visits.");
    private readonly Flag at =
        new(command, "--at", "T", "The visit that gives the outcome. Someone with no row there counts as lost.");
    private readonly Flag baseline = new(command, "--baseline", "T0",
        "The visit that gives the covariates, and the outcome's baseline value as one more. "
            + "For events with trials or an exposure, that is the risk or the rate.");

    public Flag[] All => [join, on, where, person, time, at, baseline];

    public TrialColumns Apply(ParseResult parsed, TrialColumns columns)
    {
        (string[] files, string[] keys) = (join.All(parsed), on.All(parsed));
        Flag.Require(files.Length > 0 || keys.Length == 0, $"--on needs --join FILE.");
        Flag.Require(
            keys.Length == files.Length || keys.Length == 1,
            $"--join needs --on COL: one for all the files, or one for each.");
        return columns with
        {
            Joins = [.. files.Select((file, f) => Joined(file, keys[Math.Min(f, keys.Length - 1)]))],
            Where = [.. where.All(parsed)],
            Person = person.Text(parsed),
            Time = time.Text(parsed),
            At = at.Text(parsed),
            Baseline = baseline.Text(parsed),
        };
    }

    /// <summary>
    /// A file's name and a sheet's may each hold a '#', so the sheet starts after the one that ends a file's name.
    /// </summary>
    private static JoinedFile Joined(string text, string key)
    {
        bool EndsFileName(int place) => text[place] == '#' && File.Exists(text[..place]);
        int end = Enumerable.Range(0, text.Length).LastOrDefault(EndsFileName);
        return end == 0 || File.Exists(text)
            ? new JoinedFile(text, key)
            : new JoinedFile(text[..end], key) { Sheet = text[(end + 1)..] };
    }
}
