namespace Crt;

/// <summary>A categorical covariate, as it stands among a trial's columns.</summary>
/// <param name="Name">The covariate's name.</param>
/// <param name="Levels">The reference level, which has no column, and then the level of each column.</param>
/// <param name="FirstColumn">Where its columns start in <see cref="Trial.Covariates"/>.</param>
internal sealed record Factor(string Name, ImmutableArray<string> Levels, int FirstColumn);
