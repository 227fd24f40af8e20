namespace Crt.Kernels;

/// <summary>
/// <see cref="Operation.ScaledNormal"/>: the draws of <see cref="Distributions{T, TMemory}.FillNormal"/>, scaled and
/// shifted before they leave the registers, with the bits that separate instructions would give.
/// </summary>
internal static class ScaledNormals<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    /// <summary>The target holds unfinished draws meanwhile, so it must not be the register of the shifts.</summary>
    [MethodImpl(Inline)]
    public static void Fill(TMemory generator, int stream, int firstBlock, ref Sweep<T, TMemory> sweep)
    {
        if (T.Width == 1)
        {
            DrawInPairs(generator, stream, firstBlock, ref sweep);
            return;
        }

        TMemory target = sweep.Work.At(sweep.Target.Start);
        Distributions<T, TMemory>.FillRadii(generator, stream, firstBlock, sweep.Groups, sweep.Rows, target);
        Rotate(ref sweep);
    }

    [MethodImpl(Stage)]
    private static void Rotate(ref Sweep<T, TMemory> sweep)
    {
        TMemory work = sweep.Work;
        TMemory target = work.At(sweep.Target.Start), shifts = work.At(sweep.B.Start);
        int rows = sweep.Rows;
        bool shared = sweep.B.PerRow == 0;
        for (int group = 0; group < sweep.Groups; group++, shifts = shifts.At(sweep.B.PerGroup))
        {
            T scale = work[sweep.A.Start + group * sweep.A.PerGroup];
            for (int left = rows; left > 0; left -= 4, target = target.At(4))
            {
                Distributions<T, TMemory>.Rotate(target, out Twin<T> first, out Twin<T> second);
                T a = shifts[0], b = a, c = a, d = a;
                if (!shared)
                {
                    (b, c, d) = (shifts[1], shifts[2], shifts[3]);
                    shifts = shifts.At(4);
                }

                a += first.First * scale;
                b += second.First * scale;
                c += first.Second * scale;
                d += second.Second * scale;
                target[0] = a;
                target[1] = b;
                target[2] = c;
                target[3] = d;
            }
        }
    }

    /// <summary>On a single lane, where memory is the cost: what the rows or the groups share is read once.</summary>
    [MethodImpl(Stage)]
    private static void DrawInPairs(TMemory generator, int stream, int firstBlock, ref Sweep<T, TMemory> sweep)
    {
        TMemory work = sweep.Work;
        bool shared = sweep.B.PerRow == 0;
        var key = new Philox<T, TMemory>.Key(generator);
        T scale = 0, shift = 0;
        for (int group = 0; group < sweep.Groups; group++)
        {
            TMemory target = work.At(sweep.Target.Start + group * sweep.Rows);
            TMemory shifts = work.At(sweep.B.Start + group * (shared ? sweep.B.PerGroup : sweep.Rows));
            scale = group == 0 || sweep.A.PerGroup > 0 ? work[sweep.A.Start + group] : scale;
            shift = group == 0 || sweep.B.PerGroup > 0 ? shifts[0] : shift;
            T word = 0, nextWord = 0;
            for (int row = 0, rows = sweep.RowsOf(group); row < rows; row += 2, word = nextWord)
            {
                if ((row & 2) == 0)
                {
                    key.Draw(row >> 2, firstBlock + group, stream, out word, out nextWord);
                }

                Distributions<T, TMemory>.Normals(word, out T first, out T second);
                target[row] = Unfused<T>.MultiplyAdd(first, scale, shared ? shift : shifts[row]);
                target[row + 1] = Unfused<T>.MultiplyAdd(second, scale, shared ? shift : shifts[row + 1]);
            }
        }
    }
}
