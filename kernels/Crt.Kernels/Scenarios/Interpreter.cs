namespace Crt.Kernels;

/// <summary>A run of clusters, and the rows of each in an individual register.</summary>
internal struct Tile
{
    public int First, Clusters;

    /// <summary>The rows that are observed in some lane, and those of the source population. Multiples of 4.</summary>
    public int ObservedRows, Stride;
}

/// <summary>Runs a scenario's instructions, each over a whole tile, so that decoding costs little per value.</summary>
internal static class Interpreter<T, TMemory, TTape>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
    where TTape : struct, ITape
{
    [MethodImpl(Stage)]
    public static void Run(TMemory work, in SimulationPlan plan, TTape tape, int from, int to, in Tile tile)
    {
        for (int at = from * Instruction.Length; at < to * Instruction.Length; at += Instruction.Length)
        {
            var operation = (Operation)tape.Code(at + Instruction.Operation);
            int target = tape.Code(at + Instruction.Target), a = tape.Code(at + Instruction.A);
            int b = tape.Code(at + Instruction.B), c = tape.Code(at + Instruction.C);
            bool perCluster = (Extent)(target & 3) == Extent.Cluster;

            // A cluster-level instruction treats the clusters as the rows of one group.
            var loop = default(Loop);
            loop.Target = Locate(work, plan, tile, target, perCluster).Start;
            loop.Groups = perCluster ? 1 : tile.Clusters;
            loop.Rows = perCluster ? tile.Clusters : tape.Code(at + Instruction.WholePopulation) == 1 ? tile.Stride : tile.ObservedRows;
            loop.A = Locate(work, plan, tile, a, perCluster);
            loop.B = Locate(work, plan, tile, b, perCluster);
            if (operation >= Operation.Normal)
            {
                Draw(work.At(plan.Generator), operation, c, perCluster ? 0 : tile.First, ref loop);
            }
            else if (operation >= Operation.Mean)
            {
                AcrossPopulation(work, plan, tile, operation, loop.A.Start, loop.Target);
            }
            else
            {
                loop.C = Locate(work, plan, tile, c, perCluster);
                Operations<T>.Dispatch(operation, ref loop);
            }
        }
    }

    [MethodImpl(Inline)]
    private static Operand Locate(TMemory work, scoped in SimulationPlan plan, scoped in Tile tile, int code, bool perCluster)
    {
        var extent = (Extent)(code & 3);
        int register = code >> 2;
        var operand = default(Operand);
        operand.Start = work.At(extent == Extent.Constant ? plan.Constants + register
            : extent == Extent.Cluster ? plan.ClusterRegister(register) + tile.First
            : plan.IndividualRegister(register));
        operand.PerRow = extent == Extent.Individual || (perCluster && extent == Extent.Cluster) ? 1 : 0;
        operand.PerGroup = extent == Extent.Cluster ? 1 : 0;
        return operand;
    }

    [MethodImpl(Stage)]
    private static void Draw(TMemory generator, Operation operation, int stream, int firstCluster, ref Loop loop)
    {
        if (operation == Operation.Normal)
        {
            Distributions<T, TMemory>.FillNormal(generator, stream, firstCluster, loop.Groups, SimulationPlan.WholeBlocks(loop.Rows), loop.Target);
            return;
        }

        if (operation == Operation.Uniform)
        {
            Distributions<T, TMemory>.FillUniform(generator, stream, firstCluster, loop.Groups, SimulationPlan.WholeBlocks(loop.Rows), loop.Target);
            return;
        }

        TMemory target = loop.Target, a = loop.A.Start, b = loop.B.Start;
        for (int cluster = firstCluster; cluster < firstCluster + loop.Groups; cluster++, a = a.At(loop.A.PerGroup), b = b.At(loop.B.PerGroup))
        {
            for (int row = 0; row < loop.Rows; row++, target = target.At(1), a = a.At(loop.A.PerRow), b = b.At(loop.B.PerRow))
            {
                target[0] = operation == Operation.Gamma ? Samplers<T, TMemory>.Gamma(generator, row, cluster, stream, a[0])
                    : operation == Operation.Poisson ? Samplers<T, TMemory>.Poisson(generator, row, cluster, stream, a[0])
                    : Samplers<T, TMemory>.Binomial(generator, row, cluster, stream, a[0], b[0]);
            }
        }
    }

    /// <summary>mean(x) or next(x), within each lane's own source population.</summary>
    [MethodImpl(Stage)]
    private static void AcrossPopulation(TMemory work, in SimulationPlan plan, in Tile tile, Operation operation, TMemory source, TMemory target)
    {
        TMemory sizes = work.At(plan.ClusterRegister(Instruction.SizeRegister) + tile.First);
        int stride = tile.Stride;
        for (int cluster = 0; cluster < tile.Clusters; cluster++, source = source.At(stride))
        {
            T population = plan.Shape.Population > 0 ? plan.Shape.Population : Max(sizes[cluster], 1), index = 0;
            if (operation == Operation.Mean)
            {
                T sum = 0;
                for (int row = 0; row < stride; row++, index += 1)
                {
                    sum += T.IfLess(index, population, source[row], 0);
                }

                target[cluster] = sum / population;
            }
            else
            {
                for (int row = 0; row < stride; row++)
                {
                    index += 1;
                    target[cluster * stride + row] = T.IfLess(index, population, source[row + 1 < stride ? row + 1 : 0], source[0]);
                }
            }
        }
    }

    /// <summary>Where an operand starts, and how far it moves after each row and after each group.</summary>
    private ref struct Operand
    {
        public TMemory Start;
        public int PerRow, PerGroup;
    }

    /// <summary>One instruction's loop. Rows are dense: they fall short of the stride only in a tile of one cluster.</summary>
    private ref struct Loop : IOperationUser<T>
    {
        public TMemory Target;
        public Operand A, B, C;
        public int Groups, Rows;

        [MethodImpl(Stage)]
        public readonly void Use<TOperation>() where TOperation : struct, IOperation<T>
        {
            TMemory target = Target, a = A.Start, b = B.Start, c = C.Start;
            int stepA = A.PerRow, stepB = B.PerRow, stepC = C.PerRow;
            for (int group = Groups; group > 0; group--, a = a.At(A.PerGroup), b = b.At(B.PerGroup), c = c.At(C.PerGroup))
            {
                for (int row = Rows; row > 0; row--, target = target.At(1), a = a.At(stepA), b = b.At(stepB), c = c.At(stepC))
                {
                    target[0] = TOperation.Apply(a[0], b[0], c[0]);
                }
            }
        }
    }
}
