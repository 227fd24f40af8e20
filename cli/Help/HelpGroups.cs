namespace Crt.Cli;

/// <summary>
/// A task, and the names of the commands or options that serve it, in the order in which they are shown.
/// </summary>
internal sealed record HelpGroup(string Heading, string[] Names);

/// <summary>
/// Where --help shows each command and option. An option that serves another task in one command is also listed with
/// that command's name, as in "analyze --seed".
/// </summary>
internal static class HelpGroups
{
    /// <summary>For whatever is not listed here.</summary>
    public static HelpGroup Other { get; } = new("Other", []);

    public static HelpGroup[] OfCommands { get; } =
    [
        new("Plan a trial", ["power", "randomize"]),
        new("Analyze a trial", ["describe", "analyze"]),
        new("Study the methods by simulation", ["simulate", "compare", "generate", "scenarios", "reproduce"]),
        new("Use more machines, or a GPU", ["merge", "devices"]),
    ];

    public static HelpGroup[] OfOptions { get; } =
    [
        new("Describe the design",
        [
            "--clusters", "--cluster-size", "--size-cv", "power --pi", "power --strata", "--icc", "--sd",
            "--control-rate", "--control-mean", "--dispersion", "--r2-individual", "--r2-cluster", "--dropout", "--set",
        ]),
        new("State the effect", ["--effect", "--odds-ratio", "--risk-ratio", "--rate-ratio"]),
        new("Find the smallest design or effect", ["--solve", "--target"]),
        new("Draw the trials", ["--replicates", "--replicate", "--draw", "--seed"]),
        new("Plan from pilot data", ["--pilot"]),
        new("Name the columns",
        [
            "--cluster", "--treatment", "--outcome", "--covariates", "--categorical", "--treated", "--control",
            "--event", "--trials", "--exposure",
        ]),
        new("Allocate the clusters",
            ["randomize --cluster", "randomize --seed", "randomize --pi", "randomize --strata"]),
        new("Constrain the allocation", ["--balance", "randomize --categorical", "--keep", "--candidates"]),
        new("Choose the model", ["--estimator", "--family", "--quadrature", "--reml", "--estimand", "--scale"]),
        new("Set the intervals and tests",
            ["--variance", "--level", "--df", "--interval", "--centering", "--margin", "--alternative"]),
        new("Account for the randomization", ["--strata", "--pi", "--permutations", "--space", "analyze --seed"]),
        new("Split the analysis", ["--subgroup", "--by"]),
        new("Handle missing values", ["--missing", "--missing-covariates", "--missing-outcomes"]),
        new("Select, join and reshape rows", ["--where", "--join", "--on", "--person", "--time", "--at", "--baseline"]),
        new("Read the file", ["--sheet", "--decimal", "--encoding"]),
        new("Show and save the results",
            ["--format", "--plot", "--report", "--save-replicates", "--save-space", "--print-scenario"]),
        new("Share a run among machines", ["--shard", "--out"]),
        new("Choose the hardware", ["--check", "--backend", "--device", "--threads"]),
        new("Learn more", ["--help", "--version"]),
    ];

    /// <summary>The members under their headings, both in the order of the groups.</summary>
    public static IEnumerable<IGrouping<HelpGroup, Symbol>> Arrange(
        Command command, IEnumerable<Symbol> members, HelpGroup[] groups)
    {
        var places = groups.SelectMany(group => group.Names, (group, name) => (Name: name, Group: group))
            .Index()
            .ToDictionary(place => place.Item.Name, place => (Rank: place.Index, place.Item.Group));
        (int Rank, HelpGroup Group) Place(Symbol member) => places.GetValueOrDefault(
            $"{command.Name} {member.Name}",
            places.GetValueOrDefault(member.Name, (places.Count, Other)));

        return members
            .Where(member => !member.Hidden)
            .OrderBy(member => Place(member).Rank)
            .GroupBy(member => Place(member).Group);
    }
}
