using FsCheck;
using FsCheck.Fluent;

namespace Crt.Testing;

/// <summary>
/// Generators with shrinkers. Every value, shrunk or not, is valid, and prints as a few readable lines.
/// </summary>
public static class Arbitraries
{
    /// <summary>
    /// Trials of 8 to 14 clusters of 1 to 6, with up to two covariates, to which all ten estimators can be fitted
    /// whole.
    /// </summary>
    public static Arbitrary<SmallTrial> Trials() => Arb.From(SmallTrials.Any(), SmallTrials.Shrink);

    /// <summary>
    /// Trials whose within- and between-cluster slopes disagree, so that the likelihood of mixed ANCOVA1 often has two
    /// modes.
    /// </summary>
    public static Arbitrary<SmallTrial> TwoModeTrials() =>
        Arb.From(SmallTrials.WithConflictingSlopes(), SmallTrials.Shrink);

    /// <summary>
    /// Scenarios that meet the paper's assumptions while the working model is wrong in any mix of ways.
    /// </summary>
    public static Arbitrary<ScenarioRecipe> Scenarios() => Arb.From(ScenarioRecipe.Any(), recipe => recipe.Simpler());

    /// <summary>
    /// Designs with unequal or varying allocation, lost clusters, rare levels, many covariates and unlike arms.
    /// </summary>
    public static Arbitrary<AwkwardDesign> AwkwardDesigns() =>
        Arb.From(AwkwardDesign.Any(), design => design.Simpler());

    /// <summary>
    /// Populations with up to two covariates, a constant cluster size and a probability of treatment.
    /// </summary>
    public static Arbitrary<Population> Populations() => Arb.From(Population.Any(), population => population.Simpler());
}
