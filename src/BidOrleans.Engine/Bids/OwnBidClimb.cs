namespace BidOrleans.Engine.Bids;

/// <summary>
/// Raises a warm-up that stays behind the buyer's own bids, where it would never learn. It settles on the lowest rung
/// at which one bid in three leads. Threads may lose each other's steps, which only slows it.
/// </summary>
internal sealed class OwnBidClimb
{
    private const int StepsPerRung = 4;
    private const int TopStep = StepsPerRung * (ChannelReading.TopRung + 1);

    private int steps;

    public int Rung => steps / StepsPerRung;

    public void Note(bool isBehind) => steps = Math.Clamp(steps + (isBehind ? 1 : -2), 0, TopStep);
}
