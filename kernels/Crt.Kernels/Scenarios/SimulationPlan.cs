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

    /// <summary>The length of each kind of register, and the blocks that an individual register holds.</summary>
    public readonly int ClusterLength, BlockLength, TileLength, TileBlocks;

    /// <summary>Where the generator's state and each kind of register start.</summary>
    public readonly int Generator, Constants, ClusterRegisters, BlockRegisters, IndividualRegisters;

    public readonly AssignmentLayout Assignment;
    public readonly SummaryDrawLayout SummaryDraw;
    public readonly PermutationLayout Permutation;
    public readonly int Length;

    public SimulationPlan(ProgramShape shape, FitSettings settings, int clusters, long seed)
    {
        int sizes = shape.PoolSize > 0 ? clusters : shape.Capacity;
        int varying = shape.Covariates - shape.BlockCovariates;
        Fit = new FitPlan(settings, new TrialShape(clusters, shape.Covariates, varying, sizes));
        Shape = shape;
        Seed = seed;
        (ClusterLength, BlockLength) = (WholeFours(clusters), WholeFours(Fit.Blocks));
        TileBlocks = Math.Max(1, PreferredTile / WholeFours(shape.Capacity));
        TileLength = TileBlocks * WholeFours(shape.Capacity);

        var layout = new Layout(Fit.Length);
        Generator = layout.Reserve(Kernels.Generator.Length).Start;
        Constants = layout.Reserve(shape.Constants).Start;
        IndividualRegisters = layout.Reserve((long)shape.IndividualRegisters * TileLength).Start;
        ClusterRegisters = layout.Reserve((long)shape.ClusterRegisters * ClusterLength).Start;
        BlockRegisters = layout.Reserve((long)shape.BlockRegisters * BlockLength).Start;
        Assignment = new AssignmentLayout(ref layout, shape, settings, clusters);
        SummaryDraw = new SummaryDrawLayout(ref layout, shape, settings, varying + 1);
        Permutation = new PermutationLayout(ref layout, settings);
        Length = layout.Length;
    }

    /// <summary>The doubles that a lone replicate takes: <see cref="Length"/>, and what its family adds.</summary>
    public int WorkspaceLength() => FamilyChoice.For(Fit.Settings.Models).Length(Fit, Length, DrawnCells.Room(this, 1));

    /// <summary>Rounds up to the four normals that one call of the generator gives.</summary>
    [MethodImpl(Inline)]
    public static int WholeFours(int count) => (count + 3) & ~3;

    [MethodImpl(Inline)]
    public int BlockRegister(int register) => BlockRegisters + register * BlockLength;

    /// <summary>Where an operand's value for a block is. An individual one starts there, if the tile does.</summary>
    [MethodImpl(Inline)]
    public int ValueOf(int operand, int block)
    {
        Extent extent = Instruction.ExtentOf(operand);
        int register = Instruction.RegisterOf(operand);
        return extent == Extent.Block ? BlockRegister(register) + block
            : extent == Extent.Constant ? Constants + register
            : extent == Extent.Individual ? IndividualRegisters + register * TileLength
            : ClusterRegisters + register * ClusterLength + block / Blocks.PerCluster;
    }
}
