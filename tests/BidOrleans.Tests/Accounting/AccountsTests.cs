using BidOrleans.Accounting;

namespace BidOrleans.Tests.Accounting;

public sealed class AccountsTests
{
    private const long Noon = 1_900_000_000_000;

    private static readonly AccountId Lease = new(Holder.HeldOut, 7);

    [Fact]
    public void A_lease_s_money_is_reserved_then_spent_or_freed_at_every_level()
    {
        var accounts = new Accounts();
        accounts.Open(new(Lease, new(Noon, Noon + 1000), LapsesAt: Noon + 9000), Money.Of(10));
        accounts.Hear(Outcome(price: 3, before: default, after: new(Liability.Final, Money.Of(2.5))));
        accounts.Close(new(Lease, Used: Money.Of(7), ExpectedCost: 1, UsedFor: 500));

        Assert.Equal(("2.5", "4"), ($"{accounts.HeldOut.Spent}", $"{accounts.HeldOut.Reserved}"));
        Assert.Equal("93.5", $"{StatementOf(accounts, total: 100).Total.Balance.Free}");

        accounts.Lapse(Noon + 9000, waits: []);
        accounts.Hear(Outcome(price: 4, before: default, after: new(Liability.Final, Money.Of(4))));

        Assert.Equal(("6.5", "0"), ($"{accounts.Campaign.Spent}", $"{accounts.Campaign.Reserved}"));
        accounts.Audit();
    }

    [Fact]
    public void Too_many_leases_are_merged_and_still_hold_their_money_though_the_clock_runs_back()
    {
        var accounts = new Accounts();

        for (var i = 1u; i <= 25_000; i++)
        {
            accounts.Open(
                new(AccountId.OfArm(i % 3 == 0, i), new(Noon - i, Noon - i + 1), LapsesAt: Noon + 1),
                Money.Of(0.1)
            );
        }

        accounts.AuditLeases();
        Assert.InRange(accounts.Leases.All.Length, 1, 20_000);
        Assert.Equal("2500", $"{StatementOf(accounts, total: 1e4).Total.Balance.Reserved}");
    }

    [Fact]
    public void A_win_that_is_never_billed_leaves_every_view()
    {
        var accounts = new Accounts();
        Debt provisional = new(Liability.Provisional, Money.Of(3));
        accounts.Hear(Outcome(price: 3, before: default, provisional));
        accounts.Hear(Outcome(price: 3, before: default, provisional));
        accounts.Hear(Outcome(price: 3, provisional, after: new(Liability.Final, Money.Of(2))));

        accounts.CloseBills(new(Noon + 5000, Waits: []));

        var billed = new Purchases(Wins: 1, Money.Of(2), Money.Of(5));
        Assert.All(
            [
                accounts.Totals.Sum.Purchases,
                accounts.Days.Sums.Single().Value.Purchases,
                accounts.Arms.Wins[Arm.Holdout].Purchases,
                accounts.Returns.HeldOut,
            ],
            view => Assert.Equal(billed, view)
        );
        Assert.Equal(2 * 3 * 3, accounts.Arms.Wins[Arm.Holdout].SquaredSurplus, 1e-9);
        accounts.Audit();
    }

    [Fact]
    public void Books_that_do_not_balance_are_found_out()
    {
        var accounts = new Accounts();
        accounts.Hear(Outcome(price: 3, before: default, after: new(Liability.Final, Money.Of(3))));

        Assert.Throws<InvalidDataException>(() =>
            (accounts with { Campaign = accounts.Campaign with { Free = Money.Zero } }).Audit()
        );
        Assert.Throws<InvalidDataException>(() => (accounts with { HeldOut = default }).Audit());
        Assert.Throws<InvalidDataException>(() => (accounts with { Totals = new() }).Audit());
        Assert.Throws<InvalidDataException>(() => (accounts with { Spend = new() }).Audit());
        Assert.Throws<InvalidDataException>(() => accounts.Campaign.With(PostingKind.Release, Money.Least));
    }

    [Fact]
    public void A_grant_fits_the_room_of_every_account_above_it()
    {
        var order = new Room(Money.Of(8), double.PositiveInfinity, Period.Always);
        var room = order
            .Within(new(Money.Of(100), double.PositiveInfinity, new(Noon, Noon + 10)))
            .Within(Room.OfArm(headroom: 50));

        Assert.Equal(Money.Of(2), room.Grant(Money.Unlimited, Money.Of(1), Noon).Amount);
        Assert.Equal(Money.Of(8), room.Grant(Money.Unlimited, Money.Of(8), Noon).Amount);
        Assert.False(room.Grant(Money.Unlimited, Money.Of(8) + Money.Least, Noon).IsMade);
        Assert.False(room.Grant(Money.Unlimited, Money.Of(1), Noon + 10).IsMade);
    }

    [Theory, InlineData(1e-8, 3e-8), InlineData(0.1, 0.3), InlineData(3e17, 9e17)]
    public void A_bidder_spends_a_budget_to_its_last_digit_and_no_further(double price, double total)
    {
        var bidder = new Bidder(new() { MinBid = price, MaxBid = price }) { Budget = new() { Total = total } };
        var auction = new Auction(2 * price, 0, []);

        var wins = 0;
        while (
            wins < 10 && bidder.BidAt(auction, $"{wins}", DateTimeOffset.FromUnixTimeMilliseconds(Noon)) is { } quote
        )
        {
            bidder.Observe(auction, quote.Bid, won: true);
            wins++;
        }

        Assert.Equal(
            (3, total, 0, 0),
            (wins, bidder.BudgetStatus!.Spent, bidder.BudgetStatus.Remaining, bidder.BudgetStatus.Overspend)
        );
    }

    private static BidOutcome Outcome(double price, Debt before, Debt after) =>
        new(
            Lease,
            new(Noon)
            {
                Arm = Arm.Holdout,
                ChanceOfArm = 0.5,
                BillDue = Noon + 5000,
            },
            Money.Of(price),
            Value: Money.Of(5),
            before,
            after
        );

    private static Statement StatementOf(Accounts accounts, double total) =>
        new StatementQuery(new(total, Daily: null, Period.Always, ReservesExpected: false), new("UTC"), Noon).Run(
            accounts
        );
}
