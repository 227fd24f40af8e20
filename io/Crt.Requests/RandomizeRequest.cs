using System.Security.Cryptography;

namespace Crt.Requests;

/// <summary>An allocation, with the file and the column that its clusters came from.</summary>
internal sealed record RandomizeAnswer(Randomization Randomization, ClusterColumns Columns, string InputSha256)
{
    public Presentation Present() => RandomizationPresentation.Of(Randomization, InputSha256);
}

/// <summary>Answers the options that say how to randomize a list of clusters.</summary>
internal static class RandomizeRequest
{
    /// <summary>
    /// Checks the options, and only then reads the clusters. It saves the space if that is asked for.
    /// </summary>
    public static RandomizeAnswer Answer(Given given, InputRecord record, Runner runner)
    {
        ClusterColumns columns = ReadColumns(given);
        RandomizationOptions options = ReadOptions(given);
        string spacePath = given.Text(Flags.SaveSpace);
        options.Check(constrained: !columns.Balance.IsEmpty);
        if (given.Has(Flags.SaveSpace))
        {
            AtomicFile.Check(spacePath, [record.Path]);
        }

        InputRecord hashed = record with { Hash = record.Hash ?? IncrementalHash.CreateHash(HashAlgorithmName.SHA256) };
        ClusterData data = hashed.Read(input => ClusterFile.Load(input, columns));
        Randomization drawn =
            runner.Run("Randomizing", 0, _ => data.Randomize(options, runner.Cancellation).OrThrow()).Value;
        if (given.Has(Flags.SaveSpace) && SpaceFile.Save(spacePath, drawn.Space) is { } kept)
        {
            drawn = drawn with { NoteDetails = [NoteOn.SpaceFileKept(spacePath, kept), .. drawn.NoteDetails] };
        }

        return new RandomizeAnswer(drawn, columns, Convert.ToHexStringLower(hashed.Hash.GetCurrentHash()));
    }

    private static RandomizationOptions ReadOptions(Given given)
    {
        given.Needed(Flags.Seed);
        var usual = new RandomizationOptions(given.Seed);
        return usual with
        {
            Pi = given.Number(Flags.Pi).Or(usual.Pi),
            Keep = given.Number(Flags.Keep),
            Candidates = given.Number(Flags.Candidates).Map(count => Given.ToCount(Flags.Candidates, count, least: 2)),
        };
    }

    private static ClusterColumns ReadColumns(Given given)
    {
        // An unset variable in a script must not turn a restricted randomization into a simple one.
        (ImmutableArray<string> balance, string strata) = (given.List(Flags.Balance), given.Text(Flags.Strata));
        Require(
            !given.Has(Flags.Balance) || !balance.IsEmpty,
            $"{Flags.Balance} names no column. Name some, or leave it out.");
        Require(
            !given.Has(Flags.Strata) || strata.Length > 0,
            $"{Flags.Strata} names no column. Name one, or leave it out.");
        TrialColumns reading = ColumnRequest.OfCells(given);
        return new ClusterColumns(given.Needed(Flags.Cluster))
        {
            Balance = balance,
            Categorical = given.List(Flags.Categorical),
            Strata = strata,
            Where = given.All(Flags.Where),
            Missing = given.Codes(Flags.Missing),
            Sheet = reading.Sheet,
            DecimalMark = reading.DecimalMark,
            Encoding = reading.Encoding,
        };
    }
}
