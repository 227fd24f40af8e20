using System.Text.Json.Serialization;
using FsCheck;
using FsCheck.Fluent;

namespace Crt.Testing;

/// <summary>
/// A normal population in which (X_1, ..., X_p, Y(0), Y(1)) is W e + B u, for independent standard normals e of the
/// person and u of the cluster. The loadings are small whole numbers, so the moments are W W' and B B' exactly.
/// </summary>
/// <param name="WithinLoadings">W, by rows.</param>
/// <param name="BetweenLoadings">B, by rows.</param>
/// <param name="ClusterSize">The size of every cluster.</param>
/// <param name="Pi">The probability of treatment.</param>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed record Population(
    ImmutableArray<ImmutableArray<int>> WithinLoadings,
    ImmutableArray<ImmutableArray<int>> BetweenLoadings,
    int ClusterSize,
    double Pi)
{
    /// <summary>The number of covariates.</summary>
    public int Covariates => WithinLoadings.Length - 2;

    /// <summary>Every estimator's limits, by the calculator.</summary>
    public ImmutableArray<Limit> Limits() => PopulationMoments.Create(Square(WithinLoadings), Square(BetweenLoadings))
        .Bind(moments => moments.LimitsAt(ClusterSize, Pi))
        .OrThrow();

    /// <summary>A scenario that draws from it, with a true effect of 0.</summary>
    public Scenario ToScenario(int clusters)
    {
        int[] order = [.. Enumerable.Range(0, WithinLoadings.Length)];
        string Term(int row, int c) => Invariant($"{WithinLoadings[row][c]} * e{c} + {BetweenLoadings[row][c]} * u{c}");
        string Sum(int row) => string.Join(" + ", order.Select(c => Term(row, c)));
        Variable[] covariates =
            [.. order[..Covariates].Select(row => new Variable(Invariant($"x{row + 1}"), Sum(row)))];
        var definition = new ScenarioDefinition(clusters, Invariant($"{ClusterSize}"), "y")
        {
            Name = "population",
            Effect = "0",
            Pi = Invariant($"{Pi}"),
            ClusterVariables = [.. order.Select(c => new Variable(Invariant($"u{c}"), "normal(0, 1)"))],
            IndividualVariables =
            [
                .. order.Select(c => new Variable(Invariant($"e{c}"), "normal(0, 1)")),
                .. covariates,
                new("y", $"(1 - A) * ({Sum(Covariates)}) + A * ({Sum(Covariates + 1)})"),
            ],
            Covariates = [.. covariates.Select(covariate => covariate.Name)],
            Estimators = AnalysisOptions.AllEstimators,
        };
        return Scenario.Create(definition).OrThrow();
    }

    /// <summary>The text shows every member exactly, and the loadings by their content.</summary>
    public bool Equals(Population? other) => ToString() == other?.ToString();

    /// <inheritdoc/>
    public override int GetHashCode() => ToString().GetHashCode(StringComparison.Ordinal);

    /// <inheritdoc/>
    public override string ToString()
    {
        static string Show(ImmutableArray<ImmutableArray<int>> rows) =>
            string.Join("; ", rows.Select(row => string.Join(' ', row.Select(entry => Invariant($"{entry}")))));
        return Invariant($"W = [{Show(WithinLoadings)}], B = [{Show(BetweenLoadings)}], size {ClusterSize}, pi = {Pi}");
    }

    /// <summary>
    /// W has a positive diagonal, which keeps the covariates independent and leaves each outcome a residual.
    /// </summary>
    internal static Gen<Population> Any() =>
        from order in Gen.Elements(2, 3, 3, 3, 4, 4)
        from within in Triangle(order, leastDiagonal: 1)
        from between in Triangle(order, leastDiagonal: 0)
        from size in Gen.Choose(2, 12)
        from pi in Gen.Elements(0.2, 0.4, 0.5, 0.7)
        select new Population(within, between, size, pi);

    internal IEnumerable<Population> Simpler()
    {
        static ImmutableArray<ImmutableArray<int>> WithoutFirst(ImmutableArray<ImmutableArray<int>> rows) =>
            [.. rows[1..].Select(row => row[1..])];
        static IEnumerable<ImmutableArray<ImmutableArray<int>>> Smaller(
            ImmutableArray<ImmutableArray<int>> rows, int leastDiagonal) =>
            from r in Enumerable.Range(0, rows.Length)
            from c in Enumerable.Range(0, r + 1)
            where Math.Abs(rows[r][c]) > (r == c ? leastDiagonal : 0)
            select rows.SetItem(r, rows[r].SetItem(c, rows[r][c] - Math.Sign(rows[r][c])));
        Population WithoutCovariate() => this with
        {
            WithinLoadings = WithoutFirst(WithinLoadings),
            BetweenLoadings = WithoutFirst(BetweenLoadings),
        };
        return
        [
            .. Covariates > 0 ? new[] { WithoutCovariate() } : [],
            .. new[] { this with { ClusterSize = 2 }, this with { Pi = 0.5 } }.Where(simpler => simpler != this),
            .. Smaller(WithinLoadings, 1).Select(rows => this with { WithinLoadings = rows }),
            .. Smaller(BetweenLoadings, 0).Select(rows => this with { BetweenLoadings = rows }),
        ];
    }

    private static Gen<ImmutableArray<ImmutableArray<int>>> Triangle(int order, int leastDiagonal)
    {
        Gen<int> Entry(int r, int c) => c > r ? Gen.Constant(0) : Gen.Choose(c == r ? leastDiagonal : -3, 3);
        Gen<int[]> Row(int r) => Gen.CollectToArray(Enumerable.Range(0, order), c => Entry(r, c));
        return Gen.CollectToArray(Enumerable.Range(0, order), r => Row(r))
            .Select(rows => rows.Select(row => row.ToImmutableArray()).ToImmutableArray());
    }

    private static IEnumerable<IEnumerable<double>> Square(ImmutableArray<ImmutableArray<int>> rows) =>
        rows.Select(a => rows.Select(b => (double)a.Zip(b, (x, y) => x * y).Sum()));
}
