global using BidOrleans.Messages;
