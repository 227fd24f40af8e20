namespace Crt.Kernels;

/// <summary>
/// Runs the operations of <see cref="OperationKind.AcrossPopulation"/>. A block's source population is the scenario's,
/// or where that states none, the block's size in each lane.
/// </summary>
internal static class AcrossPopulation<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    [MethodImpl(Stage)]
    public static void Run(
        Operation operation,
        TMemory work,
        in SimulationPlan plan,
        in Tile tile,
        TMemory source,
        TMemory target)
    {
        TMemory sizes = work.At(plan.BlockRegister(Instruction.SizeRegister) + tile.First);
        int stride = tile.Stride;
        int stated = plan.Shape.Population;
        T statedInLanes = stated;
        for (int block = 0; block < tile.Blocks; block++, source = source.At(stride))
        {
            T population = stated > 0 ? statedInLanes : Max(sizes[block], 1);
            if (operation == Operation.Mean)
            {
                T sum = stated > 0 ? Sum(source, stated) : SumWithin(population, source, stride);
                target[block] = sum / population;
            }
            else if (operation == Operation.Next)
            {
                Next(population, source, stride, target.At(block * stride));
            }
        }
    }

    [MethodImpl(Inline)]
    private static T Sum(TMemory source, int rows)
    {
        T sum = 0;
        for (; rows >= 4; rows -= 4, source = source.At(4))
        {
            sum = sum + source[0] + source[1] + source[2] + source[3];
        }

        for (int row = 0; row < rows; row++)
        {
            sum += source[row];
        }

        return sum;
    }

    [MethodImpl(Inline)]
    private static T SumWithin(T population, TMemory source, int rows)
    {
        T sum = 0, index = 0;
        for (int row = 0; row < rows; row++, index += 1)
        {
            sum += T.IfLess(index, population, source[row], 0);
        }

        return sum;
    }

    /// <summary>Each individual gets the next one's value, and the last gets the first's.</summary>
    [MethodImpl(Inline)]
    private static void Next(T population, TMemory source, int rows, TMemory target)
    {
        T next = 1;
        for (int row = 0; row < rows; row++, next += 1)
        {
            target[row] = T.IfLess(next, population, source[row + 1 < rows ? row + 1 : 0], source[0]);
        }
    }
}
