namespace BidOrleans.Learning.Paper;

/// <summary>
/// The paper's episodes: number s lasts T^(1 − 2^−s) outcomes. They add up to more than T, so the last is cut short
/// at T; past T, each episode ends at twice the count at which the one before did.
/// </summary>
internal sealed class EpisodeSchedule(long horizon)
{
    /// <summary>The episode that holds outcome number <paramref name="ordinal"/>, counting from 0.</summary>
    public (long Start, long End) Around(long ordinal)
    {
        long start = 0,
            end = 0;
        for (var s = 1; end <= ordinal; s++)
        {
            start = end;
            end =
                start >= horizon
                    ? 2 * start
                    : Math.Min(horizon, start + (long)Math.Ceiling(Math.Pow(horizon, 1 - Math.Pow(2, -s)) - 1e-9));
        }

        return (start, end);
    }
}
