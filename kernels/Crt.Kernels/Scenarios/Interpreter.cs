namespace Crt.Kernels;

/// <summary>A run of clusters, and the rows of each in an individual register.</summary>
internal struct Tile
{
    public int First, Clusters, LargestSize;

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
        var loop = default(Loop);
        loop.Work = work;
        for (int at = from * Instruction.Length; at < to * Instruction.Length; at += Instruction.Length)
        {
            var operation = (Operation)tape.Code(at + Instruction.Operation);
            int target = tape.Code(at + Instruction.Target), c = tape.Code(at + Instruction.C);
            bool perCluster = (Extent)(target & 3) == Extent.Cluster;

            // A cluster-level instruction treats the clusters as the rows of one group.
            loop.Groups = perCluster ? 1 : tile.Clusters;
            loop.Rows = perCluster ? tile.Clusters : tape.Code(at + Instruction.WholePopulation) == 1 ? tile.Stride : tile.ObservedRows;
            Locate(plan, tile.First, target, perCluster, ref loop.Target);
            Locate(plan, tile.First, tape.Code(at + Instruction.A), perCluster, ref loop.A);
            Locate(plan, tile.First, tape.Code(at + Instruction.B), perCluster, ref loop.B);
            if (operation >= Operation.Normal)
            {
                Draw(work.At(plan.Generator), operation, c, perCluster ? 0 : tile.First, ref loop);
            }
            else if (operation >= Operation.Mean)
            {
                AcrossPopulation(work, plan, tile, operation, work.At(loop.A.Start), work.At(loop.Target.Start));
            }
            else
            {
                Locate(plan, tile.First, c, perCluster, ref loop.C);
                Operations<T>.Dispatch(operation, ref loop);
            }
        }
    }

    [MethodImpl(Inline)]
    private static void Locate(in SimulationPlan plan, int firstCluster, int code, bool perCluster, ref Operand operand)
    {
        var extent = (Extent)(code & 3);
        int register = code >> 2;
        operand.Start = extent == Extent.Constant ? plan.Constants + register
            : extent == Extent.Cluster ? plan.ClusterRegister(register) + firstCluster
            : plan.IndividualRegister(register);
        operand.PerRow = extent == Extent.Individual || (perCluster && extent == Extent.Cluster) ? 1 : 0;
        operand.PerGroup = extent == Extent.Cluster ? 1 : 0;
    }

    [MethodImpl(Stage)]
    private static void Draw(TMemory generator, Operation operation, int stream, int firstCluster, ref Loop loop)
    {
        TMemory target = loop.Work.At(loop.Target.Start), a = loop.Work.At(loop.A.Start), b = loop.Work.At(loop.B.Start);
        if (operation == Operation.Normal)
        {
            Distributions<T, TMemory>.FillNormal(generator, stream, firstCluster, loop.Groups, SimulationPlan.WholeBlocks(loop.Rows), target);
            return;
        }

        if (operation == Operation.Uniform)
        {
            Distributions<T, TMemory>.FillUniform(generator, stream, firstCluster, loop.Groups, SimulationPlan.WholeBlocks(loop.Rows), target);
            return;
        }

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
        int stride = tile.Stride, common = plan.Shape.Population;
        T fixedPopulation = common;
        for (int cluster = 0; cluster < tile.Clusters; cluster++, source = source.At(stride))
        {
            T population = common > 0 ? fixedPopulation : Max(sizes[cluster], 1), index = 0;
            if (operation == Operation.Mean)
            {
                T sum = 0;
                for (int row = 0; row < common; row++)
                {
                    sum += source[row];
                }

                for (int row = 0; common == 0 && row < stride; row++, index += 1)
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
    private struct Operand
    {
        public int Start, PerRow, PerGroup;
    }

    /// <summary>One instruction's loop. Rows are dense: they fall short of the stride only in a tile of one cluster.</summary>
    private ref struct Loop : IOperationUser<T>
    {
        public TMemory Work;
        public Operand Target, A, B, C;
        public int Groups, Rows;

        [MethodImpl(Stage)]
        public readonly void Use<TOperation>() where TOperation : struct, IOperation<T>
        {
            TMemory target = Work.At(Target.Start), a = Work.At(A.Start), b = Work.At(B.Start), c = Work.At(C.Start);
            int stepA = A.PerRow, stepB = B.PerRow, stepC = C.PerRow;
            for (int group = Groups; group > 0; group--, a = a.At(A.PerGroup), b = b.At(B.PerGroup), c = c.At(C.PerGroup))
            {
                int left = Rows;
                for (
                    ;
                    TOperation.IsCheap && left > 1;
                    left -= 2, target = target.At(2), a = a.At(2 * stepA), b = b.At(2 * stepB), c = c.At(2 * stepC))
                {
                    T first = TOperation.Apply(a[0], b[0], c[0]), second = TOperation.Apply(a[stepA], b[stepB], c[stepC]);
                    target[0] = first;
                    target[1] = second;
                }

                for (; left > 0; left--, target = target.At(1), a = a.At(stepA), b = b.At(stepB), c = c.At(stepC))
                {
                    target[0] = TOperation.Apply(a[0], b[0], c[0]);
                }
            }
        }
    }
}
