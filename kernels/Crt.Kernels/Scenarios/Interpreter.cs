namespace Crt.Kernels;

/// <summary>Runs a scenario's instructions, each over a whole tile, so that decoding costs little per value.</summary>
internal static class Interpreter<T, TMemory, TTape>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
    where TTape : struct, ITape
{
    /// <summary>
    /// How far a cluster's operand moves from one block to the next. A sweep's steps are whole, so this does not
    /// compile for a cluster of several blocks, whose tile would have to be swept one cluster at a time.
    /// </summary>
    private const int ClusterStep = 1 / (1 / Blocks.PerCluster);

    /// <summary>Runs the instructions numbered <paramref name="from"/> to just before <paramref name="to"/>.</summary>
    [MethodImpl(Stage)]
    public static void Run(TMemory work, in SimulationPlan plan, TTape tape, int from, int to, in Tile tile)
    {
        var sweep = default(Sweep<T, TMemory>);
        sweep.Work = work;
        for (int at = from * Instruction.Length; at < to * Instruction.Length; at += Instruction.Length)
        {
            var operation = (Operation)tape.Code(at + Instruction.Operation);
            int target = tape.Code(at + Instruction.Target);
            Extent extent = Instruction.ExtentOf(target);
            bool shared = extent != Extent.Individual;
            bool wholePopulation = tape.Code(at + Instruction.WholePopulation) == 1;

            sweep.Groups = shared ? 1 : tile.Blocks;
            sweep.Rows = extent == Extent.Cluster ? plan.Fit.Clusters
                : extent == Extent.Block ? tile.Blocks
                : wholePopulation ? tile.Stride
                : tile.ObservedRows;
            sweep.Sizes = shared || wholePopulation ? 0 : plan.BlockRegister(Instruction.SizeRegister) + tile.First;
            Locate(plan, tile, target, shared, ref sweep.Target);
            Locate(plan, tile, tape.Code(at + Instruction.A), shared, ref sweep.A);
            Locate(plan, tile, tape.Code(at + Instruction.B), shared, ref sweep.B);
            switch (operation.Kind())
            {
                case OperationKind.Elementwise:
                    Locate(plan, tile, tape.Code(at + Instruction.C), shared, ref sweep.C);
                    Locate(plan, tile, tape.Code(at + Instruction.D), shared, ref sweep.D);
                    Operations<T>.Dispatch(operation, ref sweep);
                    break;
                case OperationKind.AcrossPopulation:
                    TMemory source = work.At(sweep.A.Start);
                    AcrossPopulation<T, TMemory>.Run(operation, work, plan, tile, source, work.At(sweep.Target.Start));
                    break;
                case OperationKind.Draw:
                    int stream = tape.Code(at + Instruction.C);
                    int first = shared ? 0 : tile.First;
                    Draws<T, TMemory>.Run(operation, plan.Shape.Route, work.At(plan.Generator), stream, first, ref sweep);
                    break;
            }
        }
    }

    /// <summary>Finds an operand, as <see cref="Instruction.Operand"/> encodes it, for the tile's first block.</summary>
    [MethodImpl(Inline)]
    private static void Locate(in SimulationPlan plan, in Tile tile, int code, bool shared, ref Operand operand)
    {
        Extent extent = Instruction.ExtentOf(code);
        operand.Start = plan.ValueOf(code, tile.First);
        operand.PerGroup = extent == Extent.Block ? 1 : extent == Extent.Cluster ? ClusterStep : 0;
        operand.PerRow = extent == Extent.Individual ? 1 : shared ? operand.PerGroup : 0;
    }
}
