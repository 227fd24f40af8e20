#nullable disable warnings // A row may name a later one, which is set by the time that its help or rules are read.
using static Crt.Commands;

namespace Crt;

// The options that say how a file's cells become a trial, or a list of clusters.
internal static partial class Flags
{
    public static readonly OptionRow
        Cluster = Datum("--cluster COL", Takes.Text, Columns, () => "The column of cluster ids.")
            .In(Randomize, () => "The column of cluster ids.", Allocation),
        Treatment = Datum("--treatment COL", Takes.Text, Columns, () => "The column of arms."),
        Outcome = Datum("--outcome COL", Takes.TextList, Columns, () =>
            "The column of outcomes: continuous, binary or counts. analyze takes several, as A,B."),
        Covariates = Datum("--covariates A,B", Takes.TextList, Columns, () =>
            "Columns to adjust for. Text is taken as categories.").OrEmpty(),
        Balance = Row("--balance A,B", Takes.TextList, Constraint, Randomize, () =>
            "Constrain the allocation to balance these columns. Text is taken as categories."),
        Categorical = Datum("--categorical COL,...", Takes.TextList, Columns, () =>
            "Covariates whose numbers are codes for categories.").OrEmpty()
            .In(Randomize, () => "Balance columns whose numbers are codes for categories.", Constraint),
        Keep = Row("--keep SHARE", Takes.Number, Constraint, Randomize, () =>
            "The share of the allocations to draw from, the best balanced. Default: 0.1.")
            .Rules(asked => Constrains(asked, Keep)),
        Candidates = Row("--candidates N", Takes.Number, Constraint, Randomize, () =>
            "Score at most N allocations, drawn without duplicates. "
                + "Default: all if they are at most a billion, or else 100,000.")
            .Rules(asked => Constrains(asked, Candidates)),
        Treated = Datum("--treated VALUE", Takes.RepeatedText, Columns, () =>
            "The treated arm's value, unless arms are 0/1, yes/no or plainly named. "
                + "analyze compares several with the control, if repeated.")
            .Rules(asked => asked.Needs(
                asked.Given.Command != Analyze || !asked.Has(Pi) || asked.Given.All(Treated).Length == 1,
                $"{Pi} is the probability of treatment among two arms, so it does not apply to several {Treated} arms. "
                    + $"Leave out {Pi}, and each comparison uses its own share of clusters treated.")),
        Control = Datum("--control VALUE", Takes.Text, Columns, () =>
            "The control arm's value, where there are more than two arms."),
        Event = Datum("--event VALUE", Takes.Text, Columns, () =>
            "The value of a two-valued outcome that counts as 1, unless that is plain."),
        Trials = Row("--trials COL", Takes.Text, Columns, Analyze, () =>
            $"With {Family.With("binomial")}: the total that each row's events are out of.")
            .Rules(asked => CountsEvents(asked, Trials)),
        Exposure = Row("--exposure COL", Takes.Text, Columns, Analyze, () =>
            $"With {Family.With("poisson")}: each row's person-time.")
            .Rules(asked => CountsEvents(asked, Exposure)),
        Missing = Datum("--missing [COL=]CODES", Takes.RepeatedText, Gaps, () =>
            $"Codes or labels for a missing value: {Missing.With("age=98,99")} in one column, "
                + $"or {Missing.With("-99")} in all. May be repeated.").OrEmpty()
            .In(Randomize | Cells, () => "Codes or labels for a missing value. May be repeated."),
        MissingCovariates = Datum("--missing-covariates mean|drop|error", Takes.Choice, Gaps, () =>
            "What a missing covariate does to its row. Default: mean."),
        Where = Datum("--where CONDITION", Takes.RepeatedText, Steps, () =>
            "Keep the rows with \"COL=A,B\" or \"COL!=A,B\", or with <, <=, > or >= a number or a date. "
                + "May be repeated.").OrEmpty()
            .In(Randomize, () => "Randomize only the rows that meet it, such as 'wave=2'. May be repeated."),
        Join = Datum("--join FILE", Takes.RepeatedText, Steps, () =>
            $"Add the columns of a file with one row for each value of {On}; FILE#SHEET names a sheet. "
                + $"May be repeated.")
            .Rules(asked => asked.Needs(
                asked.Given.All(On).Length is var keys && (keys == 1 || keys == asked.Given.All(Join).Length),
                $"{Join} needs {On.With("COL")}: one for all the files, or one for each.")),
        On = Datum("--on COL", Takes.RepeatedText, Steps, () =>
            $"The column that a joined file shares. Give one for all, or one for each {Join}.")
            .Rules(asked => asked.Needs(Join, $"{On} needs {Join.With("FILE")}.")),
        Person = Datum("--person COL", Takes.Text, Steps, () => "In a long file, the column of people's ids.")
            .Rules(LongFile),
        Time = Datum("--time COL", Takes.Text, Steps, () => "In a long file, the column of visits.").Rules(LongFile),
        At = Datum("--at T", Takes.Text, Steps, () =>
            "The visit that gives the outcome. Someone with no row there counts as lost.").Rules(LongFile),
        Baseline = Datum("--baseline T0", Takes.Text, Steps, () =>
            "The visit that gives the covariates, and the outcome's baseline value as one more. "
                + "For events with trials or an exposure, that is the risk or the rate.").Rules(LongFile),
        Sheet = Datum("--sheet NAME", Takes.Text, Reading, () =>
            "A workbook's sheet, by name or number. A hidden one is read only when named.", Describe | Randomize),
        Decimal = Datum("--decimal point|comma", Takes.Choice, Reading, () =>
            "The decimal mark, where a file leaves it open.", Describe | Randomize),
        Encoding = Datum("--encoding NAME", Takes.Text, Reading, () =>
            "The code page of text that is neither Unicode nor Windows-1252.", Describe | Randomize),
        IdColumn = Row("--column COL", Takes.Text, Columns, Ids, () =>
            "The column of ids. A joined file's gives no rows.");

    /// <summary>A row for reading a trial: the one to analyze, or the pilot of a power calculation.</summary>
    private static OptionRow Datum(string usage, Takes takes, string heading, Func<Phrase> help, Commands also = 0)
    {
        OptionRow row = Row(usage, takes, heading, Analyze | Power | also, help);
        return row.Rules(asked =>
            asked.Needs(Pilot, $"{row} describes a pilot's data, and no {Pilot.With("FILE")} is given."));
    }

    private static void Constrains(OptionRules asked, OptionRow row) =>
        asked.Needs(Balance, $"{row} is for constrained randomization. Name the columns to balance with {Balance}.");

    private static void CountsEvents(OptionRules asked, OptionRow row) => asked.Needs(
        asked.Given.Text(row).Length == 0 || asked.Given.Text(Event).Length == 0,
        $"With {row} the outcome is a number of events, so {Event} does not apply. Leave one out.");

    private static void LongFile(OptionRules asked)
    {
        OptionRow[] absent = Array.FindAll([Person, Time, At], row => asked.Given.Text(row).Length == 0);
        asked.Needs(
            absent.Length == 0 || (absent.Length == 3 && asked.Given.Text(Baseline).Length == 0),
            $"A long file needs {Person.With("COL")}, {Time.With("COL")} and {At.With("T")} together. "
                + $"Add {Phrase.Join(" and ", absent)}.");
    }
}
