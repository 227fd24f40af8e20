namespace Crt.Kernels;

/// <summary>One replicate as <see cref="Scoring{T, TMemory}"/> reads it, with one estimator in each lane.</summary>
internal readonly ref struct ScoreRow<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    public const int Length = 12;

    private readonly TMemory row;

    [MethodImpl(Inline)]
    public ScoreRow(TMemory rows, int replicate) => row = rows.At(replicate * Length);

    public ref T Status { [MethodImpl(Inline)] get => ref row[0]; }

    public ref T Estimate { [MethodImpl(Inline)] get => ref row[1]; }

    /// <summary>The first estimator's error, in every lane.</summary>
    public ref T FirstError { [MethodImpl(Inline)] get => ref row[2]; }

    public ref T RobustVariance { [MethodImpl(Inline)] get => ref row[3]; }

    /// <summary>The critical value that goes with <see cref="RobustVariance"/>.</summary>
    public ref T RobustCritical { [MethodImpl(Inline)] get => ref row[4]; }

    public ref T ModelVariance { [MethodImpl(Inline)] get => ref row[5]; }

    public ref T ModelCritical { [MethodImpl(Inline)] get => ref row[6]; }

    public ref T PermutationP { [MethodImpl(Inline)] get => ref row[7]; }

    public ref T SizeContrast { [MethodImpl(Inline)] get => ref row[8]; }

    public ref T SizeVariance { [MethodImpl(Inline)] get => ref row[9]; }

    public ref T SizeCritical { [MethodImpl(Inline)] get => ref row[10]; }

    /// <summary>The estimate less its estimator's true value.</summary>
    public ref T Error { [MethodImpl(Inline)] get => ref row[11]; }
}
