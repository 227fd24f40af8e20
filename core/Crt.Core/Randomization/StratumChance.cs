namespace Crt;

/// <summary>What rounding made of pi in one stratum. A trial without strata is one stratum.</summary>
/// <param name="Stratum">The stratum, with the number that it treats.</param>
/// <param name="Chance">A cluster's chance of treatment, before any lot was drawn.</param>
/// <param name="IsPi">Whether that is pi, to the three decimals that it is commonly given in.</param>
internal sealed record StratumChance(AllocationStratum Stratum, double Chance, bool IsPi)
{
    public static StratumChance[] Of(AllocationSpace space, RandomizationOptions options) =>
    [
        .. space.Design.Strata.Zip(
            Apportionment.Chances(space.Design.Strata, options),
            (stratum, chance) => new StratumChance(stratum, chance, Math.Abs(chance - options.Pi) < 1e-3)),
    ];
}
