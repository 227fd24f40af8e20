using System.Security.Cryptography;

namespace Crt.Requests;

/// <summary>An allocation, with the file and the column that its clusters came from.</summary>
internal sealed record RandomizeAnswer(Randomization Randomization, ClusterColumns Columns, string InputSha256)
{
    public Presentation Present() => RandomizationPresentation.Of(Randomization, InputSha256);
}

/// <summary>The options that say how to randomize a list of clusters.</summary>
internal sealed class RandomizeRequest(Command command)
{
    private readonly Flag cluster = new(command, "--cluster", "COL", "The column of cluster ids.");
    private readonly Flag seed =
        new(command, "--seed", "S", "A whole number that decides the allocation. Choose it at random, and record it.");
    private readonly Flag strata =
        new(command, "--strata", "COL", "Randomize within the values of this column: strata or matched pairs.");
    private readonly Flag pi = new(command, "--pi", "P", "The share of the clusters to treat. Default: 0.5.");
    private readonly Flag balance = new(command, "--balance", "A,B",
        "Constrain the allocation to balance these columns. Text is taken as categories.");
    private readonly Flag keep =
        new(command, "--keep", "SHARE", "The share of the allocations to draw from, the best balanced. Default: 0.1.");
    private readonly Flag candidates = new(command, "--candidates", "N",
        "Score at most N allocations, drawn without duplicates. "
            + "Default: all if they are at most a billion, or else 100,000.");
    private readonly Flag saveSpace = new(command, "--save-space", "FILE",
        "Save the allocations that were drawn from, for analyze --space. A different file there is kept under another name.");
    private readonly Flag categorical =
        new(command, "--categorical", "COL,...", "Balance columns whose numbers are codes for categories.");
    private readonly Flag where = new(command, "--where", "CONDITION",
        "Randomize only the rows that meet it, such as 'wave=2'. May be repeated.");
    private readonly Flag missing =
        new(command, "--missing", "[COL=]CODES", "Codes or labels for a missing value. May be repeated.");
    private readonly FileFlags cells = new(command);

    /// <summary>The file that <see cref="Answer"/> writes, or the empty text.</summary>
    public string SpacePath(ParseResult parsed) => saveSpace.Text(parsed);

    /// <summary>
    /// Checks the options, and only then reads the clusters. It saves the space if that is asked for.
    /// </summary>
    public RandomizeAnswer Answer(ParseResult parsed, InputRecord record, Runner runner)
    {
        ClusterColumns columns = ReadColumns(parsed);
        RandomizationOptions options = ReadOptions(parsed);
        options.Check(constrained: !columns.Balance.IsEmpty);
        if (saveSpace.IsIn(parsed))
        {
            AtomicFile.Check(SpacePath(parsed), [record.Path]);
        }

        InputRecord hashed = record with { Hash = record.Hash ?? IncrementalHash.CreateHash(HashAlgorithmName.SHA256) };
        ClusterData data = hashed.Read(input => ClusterFile.Load(input, columns));
        Randomization drawn =
            runner.Run("Randomizing", 0, _ => data.Randomize(options, runner.Cancellation).OrThrow()).Value;
        if (saveSpace.IsIn(parsed) && SpaceFile.Save(SpacePath(parsed), drawn.Space) is { } kept)
        {
            string note = $"'{SpacePath(parsed)}' held something other than this space, which is now kept as '{kept}'. "
                + "If a trial was randomized from that one, analyze it with that file.";
            drawn = drawn with { Notes = [note, .. drawn.Notes] };
        }

        return new RandomizeAnswer(drawn, columns, Convert.ToHexStringLower(hashed.Hash.GetCurrentHash()));
    }

    private RandomizationOptions ReadOptions(ParseResult parsed)
    {
        seed.Needed(parsed);
        var usual = new RandomizationOptions(seed.Seed(parsed));
        return usual with
        {
            Pi = pi.Number(parsed).Or(usual.Pi),
            Keep = keep.Number(parsed),
            Candidates = candidates.Number(parsed).Map(count => candidates.ToCount(count, least: 2)),
        };
    }

    private ClusterColumns ReadColumns(ParseResult parsed)
    {
        // An unset variable in a script must not turn a restricted randomization into a simple one.
        Flag.Require(
            !balance.IsIn(parsed) || !balance.List(parsed).IsEmpty,
            $"--balance names no column. Name some, or leave it out.");
        Flag.Require(
            !strata.IsIn(parsed) || strata.Text(parsed).Length > 0,
            $"--strata names no column. Name one, or leave it out.");
        TrialColumns reading = cells.Apply(parsed, new TrialColumns("", "", ""));
        return new ClusterColumns(cluster.Needed(parsed))
        {
            Balance = balance.List(parsed),
            Categorical = categorical.List(parsed),
            Strata = strata.Text(parsed),
            Where = [.. where.All(parsed)],
            Missing = missing.Codes(parsed),
            Sheet = reading.Sheet,
            DecimalMark = reading.DecimalMark,
            Encoding = reading.Encoding,
        };
    }
}
