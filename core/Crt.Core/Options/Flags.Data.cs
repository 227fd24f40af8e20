#nullable disable warnings // A row may name a later one, which is set by the time that its help or rules are read.
using static Crt.Commands;

namespace Crt;

// The options that say how a file's cells become a trial, or a list of clusters.
internal static partial class Flags
{
    public static readonly OptionRow
        Cluster = Row("--cluster COL", Takes.Text, Columns, ReadingTrials, () => "The column of cluster ids.")
            .In(Randomize, () => "The column of cluster ids.", Allocation),
        Treatment = Row("--treatment COL", Takes.Text, Columns, ReadingTrials, () => "The column of arms."),
        Outcome = Row("--outcome COL", Takes.TextList, Columns, ReadingTrials, () =>
            "The column of outcomes: continuous, binary or counts. analyze takes several, as A,B."),
        Covariates = Row("--covariates A,B", Takes.TextList, Columns, ReadingTrials, () =>
            "Columns to adjust for. Text is taken as categories."),
        Balance = Row("--balance A,B", Takes.TextList, Constraint, Randomize, () =>
            "Constrain the allocation to balance these columns. Text is taken as categories."),
        Categorical = Row("--categorical COL,...", Takes.TextList, Columns, ReadingTrials, () =>
            "Covariates whose numbers are codes for categories.")
            .In(Randomize, () => "Balance columns whose numbers are codes for categories.", Constraint),
        Keep = Row("--keep SHARE", Takes.Number, Constraint, Randomize, () =>
            "The share of the allocations to draw from, the best balanced. Default: 0.1."),
        Candidates = Row("--candidates N", Takes.Number, Constraint, Randomize, () =>
            "Score at most N allocations, drawn without duplicates. "
                + "Default: all if they are at most a billion, or else 100,000."),
        Treated = Row("--treated VALUE", Takes.RepeatedText, Columns, ReadingTrials, () =>
            "The treated arm's value, unless arms are 0/1, yes/no or plainly named. "
                + "analyze compares several with the control, if repeated."),
        Control = Row("--control VALUE", Takes.Text, Columns, ReadingTrials, () =>
            "The control arm's value, where there are more than two arms."),
        Event = Row("--event VALUE", Takes.Text, Columns, ReadingTrials, () =>
            "The value of a two-valued outcome that counts as 1, unless that is plain."),
        Trials = Row("--trials COL", Takes.Text, Columns, Analyze, () =>
            $"With {Family.With("binomial")}: the total that each row's events are out of."),
        Exposure = Row("--exposure COL", Takes.Text, Columns, Analyze, () =>
            $"With {Family.With("poisson")}: each row's person-time."),
        Missing = Row("--missing [COL=]CODES", Takes.RepeatedText, Gaps, ReadingTrials, () =>
            $"Codes or labels for a missing value: {Missing.With("age=98,99")} in one column, "
                + $"or {Missing.With("-99")} in all. May be repeated.")
            .In(Randomize, () => "Codes or labels for a missing value. May be repeated."),
        MissingCovariates = Row("--missing-covariates mean|drop|error", Takes.Choice, Gaps, ReadingTrials, () =>
            "What a missing covariate does to its row. Default: mean."),
        Where = Row("--where CONDITION", Takes.RepeatedText, Steps, ReadingTrials, () =>
            "Keep the rows with \"COL=A,B\" or \"COL!=A,B\", or with <, <=, > or >= a number or a date. May be repeated.")
            .In(Randomize, () => "Randomize only the rows that meet it, such as 'wave=2'. May be repeated."),
        Join = Row("--join FILE", Takes.RepeatedText, Steps, ReadingTrials, () =>
            $"Add the columns of a file with one row for each value of {On}; FILE#SHEET names a sheet. May be repeated."),
        On = Row("--on COL", Takes.RepeatedText, Steps, ReadingTrials, () =>
            $"The column that a joined file shares. Give one for all, or one for each {Join}."),
        Person = Row("--person COL", Takes.Text, Steps, ReadingTrials, () =>
            "In a long file, the column of people's ids."),
        Time = Row("--time COL", Takes.Text, Steps, ReadingTrials, () => "In a long file, the column of visits."),
        At = Row("--at T", Takes.Text, Steps, ReadingTrials, () =>
            "The visit that gives the outcome. Someone with no row there counts as lost."),
        Baseline = Row("--baseline T0", Takes.Text, Steps, ReadingTrials, () =>
            "The visit that gives the covariates, and the outcome's baseline value as one more. "
                + "For events with trials or an exposure, that is the risk or the rate."),
        Sheet = Row("--sheet NAME", Takes.Text, Reading, ReadingTrials | Describe | Randomize, () =>
            "A workbook's sheet, by name or number. A hidden one is read only when named."),
        Decimal = Row("--decimal point|comma", Takes.Choice, Reading, ReadingTrials | Describe | Randomize, () =>
            "The decimal mark, where a file leaves it open."),
        Encoding = Row("--encoding NAME", Takes.Text, Reading, ReadingTrials | Describe | Randomize, () =>
            "The code page of text that is neither Unicode nor Windows-1252.");
}
