using BidOrleans.Learning.Auto;

namespace BidOrleans.Grains.Campaigns;

/// <summary>When a campaign hands its outcomes to its market. It keeps as many old ones as <c>auto</c> does, in case it leaves.</summary>
internal sealed class MemberSchedule : FitSchedule
{
    private const int ShortestEpisode = 32;
    private const int LongestEpisode = 4096;

    public static MemberSchedule Instance { get; } = new();

    public override bool RefitsByTime => true;

    /// <summary>How long outcomes wait for their episode to end: hardly at all at first, so that many small campaigns add up.</summary>
    public static TimeSpan Patience(long fitted) => TimeSpan.FromSeconds(Math.Min(fitted, 1_000_000) / 100.0);

    public override long EpisodeEnd(long fitted) => fitted + Math.Clamp(fitted / 256, ShortestEpisode, LongestEpisode);

    public override (long From, long To) FitRange(long fitted, long available) =>
        (fitted, Math.Min(available, fitted + AutoPolicy.LargestFit));

    public override long RetainFrom(long fitted) => Math.Max(0, fitted - AutoPolicy.RetainedOutcomes);

    public override bool RevisesCheaply(long fitted) => true;
}
