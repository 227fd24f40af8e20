namespace Crt;

/// <summary>
/// Names the levels of covariates, and the strata, in which nobody has the event or everybody has. The kernels find
/// such rows from the numbers alone; this is for the notes and the refusals.
/// </summary>
internal sealed class PerfectLevels(Trial trial, Family family)
{
    private readonly Cluster[] clusterOf =
        [.. trial.Clusters.SelectMany(cluster => Enumerable.Repeat(cluster, cluster.Size))];

    /// <summary>"no events" or "nothing but events", if the risks or rates are all at that edge; otherwise null.</summary>
    public static string? Edge(Family family, IEnumerable<double> means) =>
        means.All(mean => mean == 0) ? "no events"
        : family == Family.Binomial && means.All(mean => mean == 1) ? "nothing but events"
        : null;

    /// <summary>A level is judged without the rows of those found before it, as the fit judges it.</summary>
    /// <param name="covariates">Whether the model has the covariates.</param>
    /// <param name="strata">Whether it has an intercept for each stratum.</param>
    /// <param name="arm">Whose rows to look at; null for both arms'.</param>
    public List<PerfectLevel> Find(bool covariates, bool strata, bool? arm = null)
    {
        List<PerfectLevel> found = [];
        HashSet<int> left = [.. Enumerable.Range(0, clusterOf.Length).Where(row => arm != !clusterOf[row].Treated)];
        Grouping[] groupings = [.. covariates ? Covariates() : [], .. strata ? [Strata()] : Array.Empty<Grouping>()];
        for (int before = -1; before < found.Count;)
        {
            before = found.Count;
            foreach (Grouping grouping in groupings)
            {
                foreach (IGrouping<string, int> rows in left.Order().ToLookup(grouping.LevelOf))
                {
                    if (Edge(family, rows.Select(trial.MeanOf)) is { } edge)
                    {
                        double individuals = rows.Sum(row => trial.Trials.IsEmpty ? 1 : trial.Trials[row]);
                        found.Add(new PerfectLevel(grouping.Covariate, rows.Key, edge, individuals));
                        left.ExceptWith(rows);
                    }
                }
            }
        }

        return found;
    }

    /// <summary>As in "level 'c' of 'x' has no events, and strata '1', '4' have no events".</summary>
    public static string Describe(IEnumerable<PerfectLevel> levels) => string.Join(
        ", and ",
        levels.GroupBy(level => (level.Covariate, level.Edge), level => level.Name).Select(names =>
        {
            (string? covariate, string edge) = names.Key;
            bool one = names.Count() == 1;
            string which = covariate is null
                ? $"{(one ? "stratum" : "strata")} {Names.Some([.. names])}"
                : $"{(one ? "level" : "levels")} {Names.Some([.. names])} of '{covariate}'";
            return $"{which} {(one ? "has" : "have")} {edge}";
        }));

    private Grouping Strata() => new(null, row => clusterOf[row].Stratum);

    /// <summary>The categorical covariates, and the numbers that take two values.</summary>
    private IEnumerable<Grouping> Covariates()
    {
        bool IsIndicator(int column) => trial.Factors.Any(each => column >= each.FirstColumn && column < each.EndColumn);
        return trial.Factors
            .Select(factor => new Grouping(factor.Name, row => factor.Levels[factor.Codes[row]]))
            .Concat(trial.Covariates
                .Where((column, place) => !IsIndicator(place) && column.Values.Distinct().Take(3).Count() == 2)
                .Select(column => new Grouping(column.Name, row => Invariant($"{column.Values[row]}"))));
    }

    private sealed record Grouping(string? Covariate, Func<int, string> LevelOf);
}

/// <summary>A level whose outcomes are all at one edge.</summary>
/// <param name="Covariate">Whose level it is; null for a stratum.</param>
/// <param name="Name">The level.</param>
/// <param name="Edge">Its outcomes, in words.</param>
/// <param name="Individuals">How many it has that no level before it has.</param>
internal sealed record PerfectLevel(string? Covariate, string Name, string Edge, double Individuals);
