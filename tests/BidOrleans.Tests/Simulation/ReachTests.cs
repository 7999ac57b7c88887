using BidOrleans.Accounting;

namespace BidOrleans.Tests.Simulation;

public sealed class ReachTests
{
    [Fact]
    public void A_few_losses_of_one_kind_do_not_show_that_wins_are_lost()
    {
        BidTally[] bands = [Band(bids: 100, wins: 43, losses: 8), Band(bids: 600, wins: 250, losses: 0)];

        Assert.Equal(0, Reach.Of(bands, mayLoseWins: true).LostWins);
    }

    [Fact]
    public void Where_losses_are_reported_the_silent_bids_are_wins()
    {
        BidTally[] bands = [Band(bids: 1000, wins: 70, losses: 900), Band(bids: 1000, wins: 420, losses: 400)];

        Assert.Equal(0.7, Reach.Of(bands, mayLoseWins: true).ShareOfWins, tolerance: 0.01);
    }

    private static BidTally Band(long bids, long wins, long losses) =>
        new()
        {
            Bids = bids,
            Wins = wins,
            Losses = losses,
        };
}
