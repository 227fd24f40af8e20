using FsCheck;
using FsCheck.Fluent;

namespace Crt.Props;

/// <summary>Scenarios that can be drawn as summaries, with clusters from empty to a few dozen.</summary>
internal static class AffineScenarios
{
    private static readonly string[] Sizes =
        ["1", "2", "3", "uniform_int(0, 4)", "uniform_int(2, 9)", "binomial(12, 0.4)", "2 + 38 * (g > 0)"];

    private static readonly string[] ArmSlopes = ["1", "-0.7", "2 * A", "(1 + A) / 3"];
    private static readonly string[] Slopes = [.. ArmSlopes, "g", "exp(g / 2)", "N / 4"];

    private static readonly string[] Events =
    [
        "bernoulli(0.3)",
        "bernoulli(logistic(g + A))",
        "1 - bernoulli(0.05)",
        "max(bernoulli(0.2), A * bernoulli(0.4))",
        "(uniform(0, 1) < g)",
    ];

    private static readonly string[] Observed = ["", "", "bernoulli(0.7)", "1 - A * bernoulli(logistic(g))", "g < 1"];

    public static Arbitrary<ScenarioDefinition> All { get; } = Arb.From(Of(Term, binaryToo: true));

    /// <summary>Those whose clusters share their loadings within each arm, so that the arms' totals are drawn.</summary>
    public static Arbitrary<ScenarioDefinition> AlikeWithinArms { get; } = Arb.From(Of(ArmTerm, binaryToo: false));

    private static Gen<ScenarioDefinition> Of(Func<int, Gen<string>> term, bool binaryToo) =>
        from size in Gen.Elements(Sizes)
        from population in Gen.Elements("", "", "40", "55")
        from observed in Gen.Elements(Observed)
        from happening in Gen.Elements(Events)
        from binary in Gen.Elements(false, false, binaryToo)
        from covariates in Gen.Choose(0, 3)
        from expressions in Gen.CollectToArray(Enumerable.Range(0, covariates + 1), c => Expression(term(c)))
        from order in Gen.Shuffle(Enumerable.Range(0, covariates).Select(c => $"x{c}").Append("g").ToArray())
        select new ScenarioDefinition(24, size, binary ? "b" : $"x{covariates}")
        {
            Population = population,
            Observed = observed,
            ClusterVariables = [new("g", "normal(0, 1)")],
            IndividualVariables = [new("b", happening), .. expressions.Select((text, c) => new Variable($"x{c}", text))],
            Covariates = [.. order],
        };

    /// <summary>A sum of terms in the event, the variables before this one and, mostly, noise of its own.</summary>
    private static Gen<string> Expression(Gen<string> term) =>
        from count in Gen.Choose(1, 3)
        from terms in term.ArrayOf(count)
        from noise in Gen.Elements("normal(0, 1)", "normal(g, 1 + A)", "normal(0, 1) - normal(3, 0.5)", "0")
        select string.Join(" + ", terms.Append(noise));

    private static Gen<string> Term(int earlier) =>
        from slope in Gen.Elements(Slopes)
        from x in Gen.Elements([.. Enumerable.Range(0, earlier).Select(c => $"x{c}"), earlier == 0 ? "g" : "x0", "b"])
        from term in Gen.Elements(x, x, $"mean({x})", $"({x} - mean({x}))", $"{x} * sin(mean({x}))", $"{x} / 2")
        select $"{slope} * {term}";

    private static Gen<string> ArmTerm(int earlier) =>
        from slope in Gen.Elements(ArmSlopes)
        from x in Gen.Elements([.. Enumerable.Range(0, earlier).Select(c => $"x{c}"), earlier == 0 ? "normal(g, 1)" : "x0"])
        from term in Gen.Elements(x, x, $"exp(mean({x}) / 9)", $"({x} - mean({x}))")
        select $"{slope} * {term}";
}
