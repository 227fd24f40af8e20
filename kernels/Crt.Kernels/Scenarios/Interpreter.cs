namespace Crt.Kernels;

/// <summary>Runs a scenario's instructions, each over a whole tile, so that decoding costs little per value.</summary>
internal static class Interpreter<T, TMemory, TTape>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
    where TTape : struct, ITape
{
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
            bool onClusters = Instruction.ExtentOf(target) == Extent.Cluster;
            bool wholePopulation = tape.Code(at + Instruction.WholePopulation) == 1;

            sweep.Groups = onClusters ? 1 : tile.Clusters;
            sweep.Rows = onClusters ? tile.Clusters : wholePopulation ? tile.Stride : tile.ObservedRows;
            sweep.Sizes = onClusters || wholePopulation ? 0 : plan.ClusterRegister(Instruction.SizeRegister) + tile.First;
            Locate(plan, tile, target, onClusters, ref sweep.Target);
            Locate(plan, tile, tape.Code(at + Instruction.A), onClusters, ref sweep.A);
            Locate(plan, tile, tape.Code(at + Instruction.B), onClusters, ref sweep.B);
            switch (operation.Kind())
            {
                case OperationKind.Elementwise:
                    Locate(plan, tile, tape.Code(at + Instruction.C), onClusters, ref sweep.C);
                    Locate(plan, tile, tape.Code(at + Instruction.D), onClusters, ref sweep.D);
                    Operations<T>.Dispatch(operation, ref sweep);
                    break;
                case OperationKind.AcrossPopulation:
                    TMemory source = work.At(sweep.A.Start);
                    AcrossPopulation<T, TMemory>.Run(operation, work, plan, tile, source, work.At(sweep.Target.Start));
                    break;
                case OperationKind.Draw:
                    int stream = tape.Code(at + Instruction.C);
                    int firstCluster = onClusters ? 0 : tile.First;
                    Draws<T, TMemory>.Run(
                        operation,
                        plan.Shape.Route,
                        work.At(plan.Generator),
                        stream,
                        firstCluster,
                        ref sweep);
                    break;
            }
        }
    }

    /// <summary>Finds an operand, as <see cref="Instruction.Operand"/> encodes it, for the tile's first cluster.</summary>
    [MethodImpl(Inline)]
    private static void Locate(in SimulationPlan plan, in Tile tile, int code, bool onClusters, ref Operand operand)
    {
        Extent extent = Instruction.ExtentOf(code);
        operand.Start = plan.FirstValue(code, tile.First);
        operand.PerRow = extent == Extent.Individual || (onClusters && extent == Extent.Cluster) ? 1 : 0;
        operand.PerGroup = extent == Extent.Cluster ? 1 : 0;
    }
}
