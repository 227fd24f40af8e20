using System.Globalization;

namespace Crt;

/// <summary>
/// ANCOVA1 with a separate intercept and effect in each level of a subgroup. Its columns can be written so that the
/// coefficient of treatment is any weighted mean of the levels' effects, so every estimator and variance applies as it
/// is.
/// </summary>
internal sealed class SubgroupModel
{
    private readonly TrialData data;
    private readonly int[] codes;
    private readonly ImmutableArray<string> strata;
    private readonly bool isPaired;
    private readonly Func<int, double> meanOf;

    public SubgroupModel(Trial trial)
    {
        (Name, ImmutableArray<string> values) = trial.Subgroup.Value;
        string[] levels = [.. values.Where(value => value.Length > 0).Distinct().Order(NaturalOrder.Instance)];
        Levels = levels;
        AnalysisOptions.Require(
            levels.Length > 1,
            $"The subgroup '{Name}' has fewer than two levels. Name another column with --subgroup.");
        Limits.Require(
            levels.Length <= Limits.Subgroups,
            $"The subgroup '{Name}' has {levels.Length:N0} levels; the limit is {Limits.Subgroups}. "
                + $"Group its values first.");
        codes = [.. values.Select(value => Array.IndexOf(levels, value))];
        Unplaced = codes.Count(code => code < 0);

        TrialData whole = trial.ToData();
        data = whole with
        {
            Outcome = [.. whole.Outcome.Select((outcome, row) => codes[row] < 0 ? double.NaN : outcome)],
            Subgroup = default,
            Strata = [],
        };
        strata = whole.Strata;
        meanOf = trial.MeanOf;
        isPaired = new JackknifeUnits(trial).AreStrata;
        var factor = new Factor(Name, [.. levels, ""], 0, [.. codes.Select(code => code < 0 ? levels.Length : code)]);
        Counts = factor.CountClusters(trial.Clusters);
        VariesWithinClusters = Counts.Sum(count => count.Controls + count.Treated) > trial.Clusters.Length;
    }

    public string Name { get; }

    public string[] Levels { get; }

    /// <summary>The rows without a level, which the model leaves out.</summary>
    public int Unplaced { get; }

    /// <summary>For each level, the clusters in each arm that have it.</summary>
    public (int Controls, int Treated)[] Counts { get; }

    public bool VariesWithinClusters { get; }

    /// <summary>
    /// The covariate whose coefficient is a level's effect less an earlier one's, where <see cref="Centered"/> is given
    /// that earlier one twice.
    /// </summary>
    public int Interaction(int level) => Levels.Length - 1 + level - 1;

    /// <summary>The risks or rates of a level's rows in one arm.</summary>
    public IEnumerable<double> MeansIn(int level, bool treated) =>
        Enumerable.Range(0, codes.Length).Where(row => codes[row] == level && data.Treated[row] == treated).Select(meanOf);

    /// <summary>
    /// Whether the strata are left to the jackknife, which omits pairs whole. Otherwise each has an intercept, since the
    /// usual gain from strata is no quadratic form, and would give no covariances.
    /// </summary>
    public bool OmitsStrata(Variance variance) => isPaired && variance == Variance.Jackknife;

    /// <summary>How many strata have a level.</summary>
    public int StrataWith(int level) => strata.Where((_, row) => codes[row] == level).Distinct().Count();

    /// <summary>
    /// The trial whose coefficient of treatment is the mean of the effects in two levels, which may be the same.
    /// </summary>
    public Trial Centered(int first, int second, bool adjusted, Variance variance)
    {
        int[] others = [.. Enumerable.Range(0, Levels.Length).Where(level => level != first)];
        NumericCovariate Column(string name, Func<int, double> value) =>
            new(name, [.. Enumerable.Range(0, codes.Length).Select(value)]);
        double Indicator(int row, int level) => codes[row] == level ? 1 : 0;
        double Product(int row, int level) =>
            data.Treated[row] ? Indicator(row, level) - (level == second ? 0.5 : 0) : 0;

        bool omits = OmitsStrata(variance);
        Covariate[] intercepts = strata.IsEmpty || omits ? [] : [new CategoricalCovariate(DesignNames.Stratum, strata)];

        // These come first, so that it is a covariate that is dropped if it repeats them.
        ImmutableArray<Covariate> covariates =
        [
            .. others.Select(level => Column($"(Subgroup)={level}", row => Indicator(row, level))),
            .. others.Select(level => Column($"treatment:(Subgroup)={level}", row => Product(row, level))),
            .. adjusted ? data.Covariates : [],
            .. intercepts,
        ];
        return Trial.Create(data with { Covariates = covariates, Strata = omits ? strata : [] }).OrThrow();
    }

    /// <summary>Numbers by their value, and then words by the alphabet.</summary>
    private sealed class NaturalOrder : IComparer<string>
    {
        public static NaturalOrder Instance { get; } = new();

        public int Compare(string? x, string? y) =>
            Number(x).CompareTo(Number(y)) is not 0 and var order ? order : string.CompareOrdinal(x, y);

        private static double Number(string? text) =>
            double.TryParse(text, CultureInfo.InvariantCulture, out double number) ? number : double.MaxValue;
    }
}
