namespace Crt.Kernels;

/// <summary>
/// Where a pilot's numbers lie among a program's constants: a header, each variable's ICC and slope, what a binary
/// outcome needs, the residuals, where each unit starts, and the clusters. A unit is what is drawn whole: a stratum,
/// or without strata one cluster. The variables are the covariates and then the outcome.
/// </summary>
internal readonly struct Pool
{
    /// <summary>The difference that treatment adds, and each individual's chance of having an outcome.</summary>
    public const int Effect = 0, Retention = 1;

    /// <summary>1 for a binary outcome, and its lower value.</summary>
    public const int IsBinary = 2, Low = 3;

    /// <summary>For each arm: the sum of the beta distribution's shapes, and the outcome's SD over the pilot's.</summary>
    public const int Concentration = 4, ArmScale = 6;

    /// <summary>
    /// A cluster's record: its size, the share of the residual variance that it has, and its risk in each arm.
    /// </summary>
    public const int Size = 0, Dispersion = 1, Risk = 2, Centers = 4;

    private const int HeaderLength = 8;

    /// <summary>
    /// A record's standardized deviations from its centers, and its triangle of covariances within the cluster.
    /// </summary>
    public readonly int Deviations, Covariances, RecordLength;

    /// <summary>
    /// The outcome's slopes on the covariates; and for a binary one theirs on it, with a root of what that leaves.
    /// </summary>
    public readonly int Iccs, Slopes, Readings, NoiseRoot;

    public readonly int Residuals, UnitStarts, Records, Length;

    [MethodImpl(Inline)]
    public Pool(in ProgramShape shape)
    {
        int variables = shape.Covariates + 1;
        Deviations = Centers + variables;
        Covariances = Deviations + variables;
        RecordLength = Covariances + Triangle.Length(variables);

        Iccs = HeaderLength;
        Slopes = Iccs + variables;
        Readings = Slopes + shape.Covariates;
        NoiseRoot = Readings + shape.Covariates;
        Residuals = NoiseRoot + shape.Covariates * shape.Covariates;
        UnitStarts = Residuals + shape.PoolResiduals;
        Records = UnitStarts + shape.PoolUnits + 1;
        Length = Records + shape.PoolSize * RecordLength;
    }
}
