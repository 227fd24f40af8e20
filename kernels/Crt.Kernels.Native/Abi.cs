namespace Crt.Kernels.Native;

// The structs and statuses of crt.h, field for field. The caller fills them.
#pragma warning disable CS0649

internal unsafe struct Data
{
    public int Rows, Covariates;
    public int* Cluster, Treated;
    public double* Outcome, X;
    public int* Stratum;
}

internal unsafe struct Options
{
    /// <summary>The size before the families were added, which programs built with that header still pass.</summary>
    public const int FirstSize = 32;

    public int Size, Variance, Reml, FixedCentering, Threads, Reserved;
    public double Pi;
    public int Family, Quadrature;
    public double* Denominator;
}

internal struct Result
{
    public int Status, Reserved;
    public double Estimate, Se, Df, ModelSe, Sigma2, Tau2, LogLik;
}

internal static class Status
{
    public const int Ok = 0;
    public const int InvalidArgument = -1;
    public const int OutOfMemory = -2;
    public const int InternalError = -3;
    public const int VariesWithinCluster = 100;
    public const int InvalidArm = 101;

    public static string Describe(int status) => status switch
    {
        InvalidArgument => "an argument is invalid",
        OutOfMemory => "there is not enough memory",
        InternalError => "the library failed, which is a bug",
        VariesWithinCluster => "the arm or the stratum differs between rows of one cluster",
        InvalidArm => "an arm is neither 0 nor 1",
        (int)FitStatus.NotFinite => "a value is NaN, infinite or too large. Remove or fill in missing values first",
        _ when Enum.IsDefined((FitStatus)status) => StatusText.Of((FitStatus)status),
        _ => "unknown status",
    };
}

/// <summary>The trial_starts of a single trial.</summary>
internal struct WholeTrial
{
    public int First, End;
}
