namespace Crt.Kernels;

/// <summary>A <see cref="FitPlan"/> extended by what drawing the trial needs.</summary>
internal readonly struct SimulationPlan
{
    /// <summary>Individuals drawn at a time: enough to spread the interpreter's cost, few enough for the L1 cache.</summary>
    private const int PreferredTile = 96;

    public readonly FitPlan Fit;
    public readonly ProgramShape Shape;
    public readonly long Seed;

    /// <summary>The lengths of a cluster register and an individual register, and the clusters that the latter holds.</summary>
    public readonly int ClusterLength, TileLength, TileClusters;

    public readonly int Generator, Constants, ClusterRegisters, IndividualRegisters, Uniforms, Tables, Permuted;
    public readonly int Length;

    public SimulationPlan(ProgramShape shape, FitSettings settings, int clusters, long seed)
    {
        Fit = new FitPlan(settings, clusters, shape.Covariates);
        Shape = shape;
        Seed = seed;
        ClusterLength = WholeBlocks(clusters);
        TileClusters = Math.Max(1, PreferredTile / WholeBlocks(shape.Capacity));
        TileLength = TileClusters * WholeBlocks(shape.Capacity);

        var layout = new Layout(Fit.Length);
        Generator = layout.Take(Kernels.Generator.Length);
        Constants = layout.Take(shape.Constants);
        IndividualRegisters = layout.Take((long)shape.IndividualRegisters * TileLength);
        ClusterRegisters = layout.Take((long)shape.ClusterRegisters * ClusterLength);
        Uniforms = layout.Take(ClusterLength);
        Tables = layout.Take(2L * clusters);
        Permuted = layout.Take(Field.Count + Model.Estimators);
        Length = layout.Length;
    }

    /// <summary>Rounds up to the four normals that a random block gives.</summary>
    [MethodImpl(Inline)]
    public static int WholeBlocks(int count) => (count + 3) & ~3;

    [MethodImpl(Inline)]
    public int ClusterRegister(int register) => ClusterRegisters + register * ClusterLength;

    [MethodImpl(Inline)]
    public int IndividualRegister(int register) => IndividualRegisters + register * TileLength;
}
