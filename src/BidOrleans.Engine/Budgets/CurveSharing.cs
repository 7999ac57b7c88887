namespace BidOrleans.Engine.Budgets;

/// <summary>
/// Hands a member's traffic curve to its market, and starts a member that has seen less than a day from the market's.
/// </summary>
internal sealed class CurveSharing(IPeers peers, SteadyClock clock)
{
    private const long Interval = 2 * 3600_000;

    private long sharedAt;

    /// <summary>No bid waits for this, and a call that fails is made again at the next interval.</summary>
    public void ShareSoon(string market, Pacer pacer)
    {
        if (clock.Now - sharedAt < Interval)
            return;
        sharedAt = clock.Now;
        ShareAsync(market, pacer).Forget();
    }

    private static bool KnowsADay(Pacer pacer) => pacer.Traffic.KnownSlots >= TrafficCurve.SlotsPerDay;

    private async Task ShareAsync(string market, Pacer pacer)
    {
        var offset = pacer.OffsetAt(clock.Now);
        var own = KnowsADay(pacer)
            ? new MarketCurve(Codec.Encode(pacer.Traffic), offset, pacer.Traffic.KnownSlots, clock.Now)
            : null;
        if (await peers.Market(market).ShareCurveAsync(own) is { } shared && !KnowsADay(pacer))
        {
            pacer.Traffic.Borrow(
                Codec.Decode<TrafficCurve>(shared.Traffic, "The market's curve"),
                behind: offset - shared.Offset
            );
        }
    }
}
