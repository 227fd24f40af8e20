namespace Crt.Kernels;

/// <summary>The rows that a family of estimators regresses.</summary>
internal enum Level
{
    Individuals,
    ClusterMeans,
    ClusterTotals,
}

/// <summary>What the estimators of one <see cref="Kernels.Level"/> share.</summary>
internal struct Regression<T>
    where T : unmanaged, ILane<T>
{
    public T Status;

    /// <summary>The clusters present, m, and how many are treated.</summary>
    public T Clusters, Treated;

    /// <summary>The regression's rows: n for individuals, else m.</summary>
    public T Rows;

    /// <summary>The mean number of individuals in a cluster.</summary>
    public T MeanSize;

    /// <summary>The most rows in one cluster.</summary>
    public T LargestSize;

    /// <summary>What was subtracted from the outcome in each arm, beyond the origin.</summary>
    public T ControlOffset, TreatedOffset;

    public Level Level;

    /// <summary>The covariates, counting the totals estimator's size covariate, which comes first.</summary>
    public int Covariates;

    public int Classes;
}

/// <summary>One estimator's fit.</summary>
internal struct Fit<T>
    where T : unmanaged, ILane<T>
{
    public T Status;

    /// <summary>The columns that were kept: k.</summary>
    public T Rank;

    /// <summary>tau² / sigma².</summary>
    public T Lambda;

    public T Rss;

    /// <summary>What divides RSS to give sigma²: n under ML, n - k under REML and least squares.</summary>
    public T Divisor;

    /// <summary>The residual sum of squares within clusters: the limit of RSS as lambda grows.</summary>
    public T WithinRss;

    /// <summary>The columns of the design: 1, A, X, AX or the first part of that. The outcome is the next.</summary>
    public int Columns;
}

internal static class Statuses
{
    /// <summary>Records a failure in the flagged lanes, unless they have failed already.</summary>
    [MethodImpl(Inline)]
    public static T Fail<T>(T status, T flag, FitStatus cause) where T : unmanaged, ILane<T> =>
        Select(status, status, Select(flag, (int)cause, (T)0));

    [MethodImpl(Inline)]
    public static T IsOk<T>(T status) where T : unmanaged, ILane<T> => Equal(status, 0);
}
