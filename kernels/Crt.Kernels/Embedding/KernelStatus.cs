namespace Crt.Kernels.Embedding;

/// <summary>How a call to one of the kernels ended. None of them throws. The numbers are stable.</summary>
public enum KernelStatus
{
    /// <summary>Done.</summary>
    Ok = 0,

    /// <summary>A span's length does not fit the other arguments.</summary>
    WrongSize = 1,

    /// <summary>A value is NaN or infinite, or the answer would be.</summary>
    NotFinite = 2,

    /// <summary>The matrix is indefinite, or singular as far as rounding can tell.</summary>
    NotPositiveDefinite = 3,

    /// <summary>
    /// An option or a stratum is out of range, or a span holds what no rows could have left in a summary.
    /// </summary>
    InvalidValue = 4,

    /// <summary>The arguments are sound, but the trial cannot be fitted. <see cref="FitResult.Status"/> says why.</summary>
    CannotFit = 5,
}
