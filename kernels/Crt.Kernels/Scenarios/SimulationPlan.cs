namespace Crt.Kernels;

/// <summary>A <see cref="FitPlan"/> extended by what drawing the trial needs.</summary>
internal readonly struct SimulationPlan
{
    /// <summary>
    /// Individuals drawn at a time: enough to spread the interpreter's cost, few enough for the L1 cache.
    /// </summary>
    private const int PreferredTile = 96;

    public readonly FitPlan Fit;
    public readonly ProgramShape Shape;
    public readonly long Seed;

    /// <summary>
    /// The lengths of a cluster register and an individual register, and the clusters that the latter holds.
    /// </summary>
    public readonly int ClusterLength, TileLength, TileClusters;

    /// <summary>Where the generator's state and each kind of register start.</summary>
    public readonly int Generator, Constants, ClusterRegisters, IndividualRegisters;

    public readonly AssignmentLayout Assignment;
    public readonly SummaryDrawLayout SummaryDraw;
    public readonly PermutationLayout Permutation;
    public readonly int Length;

    public SimulationPlan(ProgramShape shape, FitSettings settings, int clusters, long seed)
    {
        int sizes = shape.PoolSize > 0 ? clusters : shape.Capacity;
        int varying = shape.Covariates - shape.ClusterCovariates;
        Fit = new FitPlan(settings, new TrialShape(clusters, shape.Covariates, varying, sizes));
        Shape = shape;
        Seed = seed;
        ClusterLength = WholeBlocks(clusters);
        TileClusters = Math.Max(1, PreferredTile / WholeBlocks(shape.Capacity));
        TileLength = TileClusters * WholeBlocks(shape.Capacity);

        var layout = new Layout(Fit.Length);
        Generator = layout.Reserve(Kernels.Generator.Length).Start;
        Constants = layout.Reserve(shape.Constants).Start;
        IndividualRegisters = layout.Reserve((long)shape.IndividualRegisters * TileLength).Start;
        ClusterRegisters = layout.Reserve((long)shape.ClusterRegisters * ClusterLength).Start;
        Assignment = new AssignmentLayout(ref layout, shape, settings, clusters);
        SummaryDraw = new SummaryDrawLayout(ref layout, shape, settings, varying + 1);
        Permutation = new PermutationLayout(ref layout, settings);
        Length = layout.Length;
    }

    /// <summary>The doubles that one replicate takes by itself, with all that its family adds to <see cref="Length"/>.</summary>
    public int WorkspaceLength() => FamilyChoice.For(Fit.Settings.Models).Length(Fit, Length, DrawnCells.Room(this, 1));

    /// <summary>Rounds up to the four normals that a random block gives.</summary>
    [MethodImpl(Inline)]
    public static int WholeBlocks(int count) => (count + 3) & ~3;

    [MethodImpl(Inline)]
    public int ClusterRegister(int register) => ClusterRegisters + register * ClusterLength;

    [MethodImpl(Inline)]
    public int IndividualRegister(int register) => IndividualRegisters + register * TileLength;

    /// <summary>Where a cluster's value of a constant or a cluster operand is.</summary>
    [MethodImpl(Inline)]
    public int ClusterValue(int operand, int cluster) => Instruction.ExtentOf(operand) == Extent.Constant
        ? Constants + Instruction.RegisterOf(operand)
        : ClusterRegister(Instruction.RegisterOf(operand)) + cluster;

    /// <summary>Where any operand starts, in the tile that starts at a cluster.</summary>
    [MethodImpl(Inline)]
    public int FirstValue(int operand, int cluster) => Instruction.ExtentOf(operand) == Extent.Individual
        ? IndividualRegister(Instruction.RegisterOf(operand))
        : ClusterValue(operand, cluster);
}
