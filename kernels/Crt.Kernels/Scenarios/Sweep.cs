namespace Crt.Kernels;

/// <summary>Where an operand starts in the workspace, and how far it moves after each row and after each group.</summary>
internal struct Operand
{
    public int Start;
    public int PerRow;
    public int PerGroup;
}

/// <summary>
/// One instruction's pass over a tile: a group of rows for each block, or for an instruction on clusters or blocks, one
/// group whose rows they are. Rows are dense: they fall short of the tile's stride only in a tile of one block.
/// </summary>
internal ref struct Sweep<T, TMemory> : IOperationUser<T>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    public TMemory Work;
    public Operand Target, A, B, C, D;
    public int Groups, Rows;

    /// <summary>Where the groups' sizes are, if the rows beyond them are not needed; or else 0.</summary>
    public int Sizes;

    /// <summary>The rows of a group that a single lane must compute. The first may become the trial's origin.</summary>
    [MethodImpl(Inline)]
    public readonly int RowsOf(int group) => Sizes == 0 ? Rows : T.Largest(Max(Work[Sizes + group], 1));

    /// <summary>target = operation(a, b, c) in every row.</summary>
    [MethodImpl(Stage)]
    public readonly void Use<TOperation>() where TOperation : struct, IOperation<T>
    {
        TMemory work = Work;
        TMemory target = work.At(Target.Start);
        TMemory a = work.At(A.Start), b = work.At(B.Start), c = work.At(C.Start);
        int stepA = A.PerRow, stepB = B.PerRow, stepC = C.PerRow;
        for (int group = 0; group < Groups; group++)
        {
            int left = Rows;
            T center = TOperation.IsCentered ? work[D.Start + group * D.PerGroup] : 0;
            if (T.Width == 1)
            {
                ApplyInRegisters<TOperation>(RowsOf(group), target, a, b, c, center);
                target = target.At(left);
                a = a.At(left * stepA);
                b = b.At(left * stepB);
                c = c.At(left * stepC);
                left = 0;
            }

            for (; TOperation.IsCheap && left > 1; left -= 2)
            {
                T first = Apply<TOperation>(a[0], b[0], c[0], center);
                T second = Apply<TOperation>(a[stepA], b[stepB], c[stepC], center);
                target[0] = first;
                target[1] = second;
                target = target.At(2);
                a = a.At(2 * stepA);
                b = b.At(2 * stepB);
                c = c.At(2 * stepC);
            }

            for (; left > 0; left--)
            {
                target[0] = Apply<TOperation>(a[0], b[0], c[0], center);
                target = target.At(1);
                a = a.At(stepA);
                b = b.At(stepB);
                c = c.At(stepC);
            }

            a = a.At(A.PerGroup);
            b = b.At(B.PerGroup);
            c = c.At(C.PerGroup);
        }
    }

    [MethodImpl(Inline)]
    private static T Apply<TOperation>(T a, T b, T c, T center) where TOperation : struct, IOperation<T> =>
        TOperation.Apply(TOperation.IsCentered ? a - center : a, b, c);

    /// <summary>One group on a single lane, where memory is the cost: what its rows share is read once.</summary>
    [MethodImpl(Inline)]
    private readonly void ApplyInRegisters<TOperation>(
        int rows, TMemory target, TMemory a, TMemory b, TMemory c, T center)
        where TOperation : struct, IOperation<T>
    {
        T x = 0, y = 0, z = 0;
        for (int row = 0; row < rows; row++)
        {
            x = row == 0 || A.PerRow > 0 ? a[row] : x;
            y = row == 0 || B.PerRow > 0 ? b[row] : y;
            z = row == 0 || C.PerRow > 0 ? c[row] : z;
            target[row] = Apply<TOperation>(x, y, z, center);
        }
    }
}
